"""What the report shows of a pull-down."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from pepweave.analyses.pulldown.finding import pulldown_finding
from pepweave.assessment.summary.hits import unit, with_result
from pepweave.assessment.summary.nouns import row_noun
from pepweave.output.report.explorer.sentences import Clause, two_sides, verdict
from pepweave.output.report.explorer.views import LEVEL, P_AXIS, View, name_columns, scatter, with_one_sided
from pepweave.output.report.part import EvidencePlot, ReportPart
from pepweave.output.report.tested import TOP_HITS, result_counts
from pepweave.typedefs import Settings, Tables


def pulldown_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    interactors, baits = tables["interactors"], []
    for bait in tables["baits"].to_dict("records"):
        rows = interactors[interactors["bait"] == bait["bait"]]
        calls = rows[rows["significant"]]
        common = int((calls["with_every_bait"] & ~calls["is_bait"]).sum())
        top = calls.head(TOP_HITS).to_dict("records")
        baits.append({**bait, **result_counts(rows, with_result(rows)), "common": common, "top": top})
    return {"unit": row_noun(tables, settings), "baits": baits}


def pulldown_views(tables: Tables, settings: Settings) -> Iterator[View]:
    change = ("log2_fc", "log2 fold change (bait / control)")
    plots = [
        scatter("Enrichment plot", change, ("p_value", P_AXIS), "The best interactors lie far right and high up."),
        scatter("Enrichment by abundance", LEVEL, change, "The background is the crowd below the interactors."),
    ]
    columns = [*name_columns(settings), "log2_fc", "q_value", "hit", "rank", "n_baits"]
    more = ["ci_low", "only_in", "p_value", "p_adjusted", "is_bait", "with_every_bait", "control", "n_in_bait"]
    more += ["n_in_control", "n_features", "note"]
    for bait, rows in tables["interactors"].merge(tables["means"], how="left", on="id").groupby("bait", sort=False):
        sides = str(bait), "the control"
        hits = with_one_sided(rows.assign(hit=rows["significant"]), sides, ("n_in_bait", "n_in_control"))
        yield View(str(bait), unit(settings), hits, columns, more, plots, "enriched", "log2_fc", sides=sides)


def _sentence(view: View, settings: Settings, sheet: pd.DataFrame) -> list[Clause]:
    """A row's numbers refer to one of the controls, so each control has its own wordings."""
    bait, sizes = view.rows["bait"].iloc[0], sheet["condition"].value_counts().to_dict()
    by_control = [
        two_sides((bait, name), ("n_in_bait", "n_in_control"), (sizes.get(bait), sizes.get(name)), {"control": name})
        for name in view.rows["control"].dropna().unique().tolist()
    ]
    clauses = [[each for own in choices for each in own] for choices in zip(*by_control, strict=True)]
    return [*clauses, verdict(view)]


REPORT = ReportPart(
    "pulldown.html",
    ("interactors", "baits"),
    pulldown_results,
    "Bait",
    pulldown_views,
    EvidencePlot(sentence=_sentence),
    matrix="matrix of log2 values",
    finding=pulldown_finding,
    redrawn=("enrichment_plot_",),
)
