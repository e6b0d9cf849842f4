"""What the report shows of a similarity screen."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from pepweave.analyses.similarity import SHOWN_SCREENS
from pepweave.analyses.similarity.compartments import SURE
from pepweave.analyses.similarity.finding import compartment_finding, similarity_finding
from pepweave.output.report.explorer.sentences import Clause, verdict, wording
from pepweave.output.report.explorer.views import View, scatter
from pepweave.output.report.part import EvidencePlot, ReportPart
from pepweave.typedefs import Settings, Tables

_FEWEST_ROWS, _MOST_ROWS, _MOST_SPLIT = 10, 100, 30
_COMPARTMENT_TABLES = ("compartments", "compartment_scores")


def similarity_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    similarity, split = tables["similarity"], tables["split_proteins"]
    nearest = similarity[similarity["rank"] == 1].set_index("reference")[["protein", "gene"]]
    screens = tables["screens"].join(nearest, on="reference").fillna({"protein": "", "gene": ""}).to_dict("records")
    return {
        "screens": screens,
        "shown": [screen | _details(screen["reference"], tables) for screen in screens[:SHOWN_SCREENS]],
        "has_genes": bool(similarity["gene"].ne("").any()),
        "split": split.head(_MOST_SPLIT).to_dict("records"),
        "split_count": split["protein"].nunique(),
        "split_cut": len(split) > _MOST_SPLIT,
        "has_plexes": split["plex"].nunique() > 1,
        **compartment_results(tables, settings),
    }


def compartment_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    if "compartments" not in tables:
        return {"compartments": None}
    table, scores = tables["compartments"], tables["compartment_scores"]
    found = {
        "others": (~table["is_marker"]).sum(),
        "assigned": scores["n_assigned"].sum(),
        "sure": scores["n_sure"].sum(),
        "right": scores["recall"] @ scores["n_markers"] / scores["n_markers"].sum(),
        "scores": scores.to_dict("records"),
    }
    return {"compartments": found}


def _details(reference: str, tables: Tables) -> dict[str, Any]:
    """Table 1 of the paper: the shortlist, then the known positives that it missed."""
    ranked = tables["similarity"].loc[lambda table: table["reference"] == reference]
    others = ranked[ranked["rank"] > 0]
    top = others[others["shortlisted"] | (others["rank"] <= _FEWEST_ROWS)].head(_MOST_ROWS)
    beyond = others[others["known"]].drop(top.index, errors="ignore")
    recovery = tables.get("recovery", pd.DataFrame(columns=["reference"]))
    return {
        "markers": ranked.loc[ranked["rank"] == 0, "protein"].tolist(),
        "rows": pd.concat([top, beyond.head(_MOST_ROWS)]).to_dict("records"),
        "cut": others["shortlisted"].sum() > _MOST_ROWS or len(beyond) > _MOST_ROWS,
        "has_known": bool(others["known"].any()),
        "recovery": recovery[recovery["reference"] == reference].to_dict("records"),
    }


def similarity_views(tables: Tables, settings: Settings) -> Iterator[View]:
    rank = ("rank", "Rank (1 is the most alike)")
    plots = [
        scatter(
            "Distances", rank, ("distance", "Distance from the reference (0 is the same)"), "The lower, the more alike."
        ),
        scatter(
            "Two rankings",
            rank,
            ("pcp_rank", "Rank by protein correlation profiling (PCP)"),
            "Both methods favour what is at the lower left.",
        ),
    ]
    columns = ["gene", "rank", "rank_low", "rank_high", "distance", "pcp_rank", "n_profiles", "hit"]
    more = ["shortlist_share", *["known"] * bool(settings.get("positives"))]
    for name, rows in tables["similarity"].groupby("reference", sort=False):
        references = rows.loc[rows["rank"] == 0, "protein"].head(5).tolist()
        marked = rows.assign(id=rows["protein"], hit=rows["shortlisted"])[rows["rank"] != 0]
        yield View(str(name), "protein", marked, columns, more, plots, "shortlisted", references=references)
    yield from compartment_views(tables, settings)


def compartment_views(tables: Tables, settings: Settings) -> Iterator[View]:
    if (table := tables.get("compartments")) is None:
        return
    plots = [
        scatter(
            title,
            (f"pc{x}", f"Principal component {x}"),
            (f"pc{y}", f"Principal component {y}"),
            "Near proteins have like profiles.",
        )
        for title, x, y in (("Map", 1, 2), ("Further components", 3, 4))
    ]
    rows = table.assign(id=table["protein"], hit=table["probability"] > SURE)
    columns = ["gene", "compartment", "probability", "marker_of", "n_profiles", "hit"]
    more = ["nearest_compartment", "outside_probability"]
    yield View("Compartments", "protein", rows, columns, more, plots, "assigned firmly")


def _sentence(view: View, settings: Settings, sheet: pd.DataFrame) -> list[Clause]:
    if "reference" in view.rows:
        rank = wording("number {rank:count} in likeness to {name}", name=view.rows["reference"].iloc[0])
        return [[rank], [wording("its rank could be from {rank_low:count} to {rank_high:count}")], verdict(view)]
    placed = [
        wording("a marker of {marker_of}"),
        wording("assigned to {compartment}, with a probability of {probability:percent}"),
        wording("not assigned, and nearest to {nearest_compartment}"),
    ]
    return [placed]


REPORT = ReportPart(
    "similarity.html",
    ("similarity", "screens", "split_proteins", "recovery", *_COMPARTMENT_TABLES),
    similarity_results,
    "Reference",
    similarity_views,
    EvidencePlot(
        "log2 share",
        "Thin lines are spectra, the thick one their mean, and the dotted one the reference.",
        centred=False,
        sentence=_sentence,
    ),
    matrix="matrix of mean log2 shares",
    finding=similarity_finding,
    redrawn=("distances_", "rankings_"),
)
COMPARTMENT_REPORT = replace(
    REPORT,
    template="compartments.html",
    tables=_COMPARTMENT_TABLES,
    results=compartment_results,
    finding=compartment_finding,
    view_label="Table",
    views=compartment_views,
    evidence=replace(REPORT.evidence, caption="Thin lines are spectra, and the thick one is their mean."),
)
