"""The evidence behind a ratio's result: peptides that are normalized like their protein, and all turned one way."""

from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import ABOVE, BELOW, RUN
from pepweave.analyses.ratio.summary import label_signs
from pepweave.arrays import Floats
from pepweave.assessment.summary.hits import sides
from pepweave.matrix import Matrix
from pepweave.output.report.explorer.sentences import ADJUSTED, Clause, change_without_sides, verdict, wording
from pepweave.output.report.explorer.views import View
from pepweave.output.report.part import EvidencePlot
from pepweave.typedefs import Settings, Tables


def normalized_like_their_row(peptides: Matrix, keys: pd.Series, tables: Tables) -> Floats:
    """Move each peptide by as much as the normalization moved its row of the results in that run."""
    ratios = tables["ratios"].drop_duplicates(["id", "sample"]).set_index(["id", "sample"])
    moved = (ratios["log2_after"] - ratios["log2_before"]).unstack().reindex(columns=peptides.sample_names)
    # A peptide can have a ratio in a run where its protein has none.
    shifts = moved.reindex(keys).fillna(moved.median()).fillna(0)
    return np.asarray(peptides.values + shifts.to_numpy(float))


def turned_one_way(view: View, settings: Settings, sheet: pd.DataFrame) -> dict[str, Any]:
    """The sign for each run that undoes a label swap, as in the heat map, and what its ratio then compares."""
    signs = label_signs(sheet, sides(settings, view.rows["contrast"].iloc[0])).to_numpy()
    above, below = sheet[ABOVE], sheet[BELOW]
    names = np.where(signs > 0, above + " / " + below, below + " / " + above + ", turned")
    return {"signs": signs.tolist(), "conditions": names.tolist()}


def ratio_sentence(view: View, settings: Settings, sheet: pd.DataFrame) -> list[Clause]:
    name = view.rows["contrast"].iloc[0]
    if not (pair := sides(settings, name)):
        return [change_without_sides(settings, name), ADJUSTED, verdict(view)]
    words = {"above": pair[0], "below": pair[1]}
    change = [
        wording("seen mostly in {above} alone", {"is_bound": True, "log2_fc": "+"}, **words),
        wording("seen mostly in {below} alone", {"is_bound": True, "log2_fc": "-"}, **words),
        wording("{log2_fc:fold} in {above} than in {below}", None, **words),
    ]
    top, bottom = (set(sheet.loc[(sheet[[ABOVE, BELOW]] == side).any(axis=1), RUN]) for side in pair)
    seen = "a ratio in {n_numerator:count} of {top} and {n_denominator:count} of {bottom} runs"
    if top == bottom and view.rows["n_numerator"].equals(view.rows["n_denominator"]):
        seen = "a ratio in {n_numerator:count} of {top} runs"
    runs = wording(seen, {"is_bound": False} if "is_bound" in view.rows else None, top=len(top), bottom=len(bottom))
    return [change, [runs], ADJUSTED, verdict(view)]


EVIDENCE = EvidencePlot(
    "log2 ratio, normalized",
    "Thin lines are {nouns}, normalized like their protein, which is the thick one.",
    centred=False,
    values=normalized_like_their_row,
    turned=turned_one_way,
    sentence=ratio_sentence,
)
