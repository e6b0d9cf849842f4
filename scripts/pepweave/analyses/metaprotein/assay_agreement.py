"""How well a metaprotein and the roll-ups agree with an assay of the same samples (Figs. 2 and 8 of the paper)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.assay_sheet import FEWEST_ASSAYED, Assay, assay_log2
from pepweave.analyses.metaprotein.memberships import protein_scales, proteins_called
from pepweave.arrays import Floats
from pepweave.errors import quoted
from pepweave.matrix import Matrix, Message
from pepweave.preprocessing.rollup import roll_up

_KEYS = ["assay", "name", "method"]
_STATISTICS = ["n_samples", "correlation", "ci_low", "ci_high", "p_value"]
_ROLLUPS = ("sum", "top3", "maxlfq")


def compare_assays(
    assays: Sequence[Assay], tested: Matrix, *, members: pd.DataFrame, dominant: pd.DataFrame, scores: pd.DataFrame
) -> tuple[dict[str, pd.DataFrame], list[Message]]:
    """`assay_values` and `assay_agreement`. `scores` are the metaproteins' mean scores in the samples of `tested`."""
    points, rows, messages = [], [], []
    for assay in assays:
        column, name = assay["column"], assay["measures"]
        measured = assay_log2(tested.samples, assay)
        estimates, lacking = _estimates(name, tested, members, dominant, scores)
        if lacking:
            messages.append(Message("warning", f'The assay "{column}" measures "{name}", {lacking}'))
        for method, values in estimates.items():
            both = np.flatnonzero(~np.isnan(measured + values))
            samples = tested.samples["sample"].iloc[both]
            points += [
                (column, name, method, *each) for each in zip(samples, measured[both], values[both], strict=True)
            ]
            rows.append((column, name, method, len(both), *_pearson(measured[both], values[both])))
    tables = {
        "assay_values": pd.DataFrame(points, columns=[*_KEYS, "sample", "log2_assay", "log2_estimate"]),
        "assay_agreement": pd.DataFrame(rows, columns=[*_KEYS, *_STATISTICS]),
    }
    return tables, messages


def _estimates(
    name: str, tested: Matrix, members: pd.DataFrame, dominant: pd.DataFrame, scores: pd.DataFrame
) -> tuple[dict[str, Floats], str]:
    """The log2 values of a protein or a feature by each method, and what is lacking, as the end of a sentence."""
    proteins = proteins_called(name, members)
    if len(proteins) > 1:
        return {}, f"which may be {quoted(proteins)}, so it is not compared. Name one of those."
    if proteins:
        own = tested.take_features((members["protein"] == proteins[0]).to_numpy())
        estimates = {method: roll_up(own, method=method).values[0] for method in _ROLLUPS}
    elif len(rows := np.flatnonzero(members["feature"] == name)):
        proteins, estimates = [members["protein"].iloc[rows[0]]], {"feature": tested.values[rows[0]]}
    else:
        return {}, "which is no protein, gene or feature that passed the filters. See `memberships.tsv` for those."
    if np.isnan(scale := protein_scales(members, dominant).get(proteins[0], np.nan)):
        return estimates, "which has no dominant metaprotein to compare it with."
    metaprotein = dominant.set_index("protein")["metaprotein"][proteins[0]]
    return {"metaprotein": scale * scores.loc[metaprotein].to_numpy(), **estimates}, ""


def _pearson(first: Floats, second: Floats) -> tuple[float, ...]:
    """The correlation, its 95% interval and its p-value."""
    from scipy.stats import pearsonr

    if len(first) < FEWEST_ASSAYED or not (np.ptp(first) and np.ptp(second)):
        return (np.nan,) * 4
    found = pearsonr(first, second)
    return found.statistic, *found.confidence_interval(), found.pvalue
