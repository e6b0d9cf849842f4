"""The result tables of a time course of sites that is adjusted for a proteome."""

from typing import Any, TypedDict

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.adjustment import at_times_of, relative_courses
from pepweave.analyses.timecourse.results import changes_and_doubts, conclude
from pepweave.analyses.timecourse.significance import TIME, CurveTest, call_curves
from pepweave.analyses.timecourse.structure import Study
from pepweave.matrix import Matrix, Message
from pepweave.models.adjustment.columns import side_by_side
from pepweave.models.fit import Fit


class OfProteome(TypedDict):
    test: CurveTest  # with its times in the sites' unit
    study: Study
    paired: bool  # whether it has every sample of the sites


def conclude_adjusted(
    *, site_fit: Fit, protein_fit: Fit, proteome: Matrix, of_proteome: OfProteome, **given: Any
) -> tuple[dict[str, pd.DataFrame], list[Message]]:
    """As `conclude`, with the patterns and changes of the sites less their proteins."""
    test, own = given["test"], of_proteome["test"]
    proteome, marks = at_times_of(proteome, own, test), given["fit"].table.loc[lambda table: table["test"] == TIME]
    matched = marks["matched_protein"].where(marks["adjusted"], "")
    rows = pd.Index(proteome.features["feature"]).get_indexer(matched)
    relative: dict[str, Any] = {
        role: relative_courses(given[role], proteome, rows, test["series"], own["series"], paired=of_proteome["paired"])
        for role in ("imputed", "tested")
    }
    tables, messages = conclude(**given | relative)
    sites, proteins = (call_curves(each, correction=given["correction"]) for each in (site_fit, protein_fit))
    for name in ("timecourse", "timecourse_features"):
        tables[name] = side_by_side(tables[name], sites, proteins, by="test")
    ours = changes_and_doubts(given["tested"], test, given["study"])[0]
    theirs = changes_and_doubts(proteome, own, of_proteome["study"])[0]
    paired = (marks["adjustment"] == "paired").to_numpy() & of_proteome["paired"]
    tables["time_changes"] = _changes(tables["time_changes"], ours, theirs, matched.to_numpy(), paired)
    return tables, messages


def _changes(
    relative: pd.DataFrame, sites: pd.DataFrame, proteins: pd.DataFrame, matched: np.ndarray, paired: np.ndarray
) -> pd.DataFrame:
    """Each time's adjusted change. Unless a site is `paired`, the margins of the two intervals add in squares."""
    matched, paired = (np.repeat(each, len(sites) // len(each)) for each in (matched, paired))
    theirs = sites[["group", "time"]].assign(id=matched).merge(proteins, how="left", on=["id", "group", "time"])
    margins = [(each["ci_high"] - each["ci_low"]) / 2 for each in (sites, theirs)]
    change, margin, adjusted = sites["log2_fc"] - theirs["log2_fc"], np.hypot(*margins), matched != ""
    apart = {"log2_fc": change, "ci_low": change - margin, "ci_high": change + margin}
    cells = {name: np.select([paired, adjusted], [relative[name], own], sites[name]) for name, own in apart.items()}
    return sites.assign(**cells, adjusted=adjusted, site_log2_fc=sites["log2_fc"], protein_log2_fc=theirs["log2_fc"])
