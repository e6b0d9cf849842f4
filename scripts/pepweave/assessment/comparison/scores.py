"""A variant's scores: in each trial, and on the real data."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.assessment.comparison.trials import Trial
from pepweave.assessment.qc.cv import linear_cvs
from pepweave.matrix import Matrix
from pepweave.models.alternative import size_towards
from pepweave.models.calls import Thresholds, call
from pepweave.models.fit import Fit

NOMINAL = 0.05
TRIAL_SCORES = ("average_precision", "recall", "false_share", "null_calls", "null_p_share", "masked_error")

Call = tuple[str, str, bool]  # a significant row: its contrast, its id, and whether it goes up


def trial_scores(trial: Trial, thresholds: Thresholds) -> Iterator[dict[str, str | float]]:
    for name in trial.planted:
        if name in trial.null:
            null = call(trial.null[name], **thresholds)
            yield {
                "variant": name,
                **_recovery(trial.planted[name], trial.truth, thresholds),
                "null_calls": null["significant"].sum() / null["contrast"].nunique(),
                "null_p_share": (null["p_value"].dropna() < NOMINAL).mean(),
                "masked_error": trial.masked_error[name],
            }


def _recovery(fit: Fit, truth: pd.DataFrame, thresholds: Thresholds) -> dict[str, float]:
    """Score how well a fit finds the planted changes.

    A planted change that a variant drops or cannot test is a miss, and a call in the wrong direction is false.
    A one-sided test is not meant to find the changes that go the other way, so they are no misses.
    """
    table = call(fit, **thresholds)
    alternative = thresholds.get("alternative", "two_sided")
    signed = truth["contrast"].isin(table.loc[table["log2_fc"].notna(), "contrast"])
    truth = truth[~(signed & (size_towards(truth["effect"].to_numpy(float), alternative) < 0))]
    keys = ["contrast", "id"]
    effect = truth.set_index(keys)["effect"].reindex(pd.MultiIndex.from_frame(table[keys])).to_numpy(float)
    table["right"] = ~np.isnan(effect) & (table["log2_fc"].isna() | (table["log2_fc"] * effect > 0))
    table["doubt"] = table["p_value"] if fit.has_tests else -size_towards(table["log2_fc"].to_numpy(), alternative)
    precisions = []
    for contrast, planted in truth["contrast"].value_counts(sort=False).items():
        own = table[table["contrast"] == contrast]
        precisions.append(average_precision(own["doubt"].to_numpy(), own["right"].to_numpy(), planted=planted))
    calls = table.loc[table["significant"], "right"]
    return {
        "average_precision": float(np.mean(precisions)) if precisions else np.nan,
        "recall": calls.sum() / max(len(truth), 1),
        "false_share": (~calls).sum() / max(len(calls), 1),
    }


def average_precision(doubt: Floats, right: Bools, *, planted: int) -> float:
    """The mean, over the planted changes, of the share of right rows among those with no more `doubt`."""
    ranked = ~np.isnan(doubt)
    _, ties = np.unique(doubt[ranked], return_inverse=True)
    hits = np.bincount(ties, right[ranked])
    return float(hits @ (hits.cumsum() / np.bincount(ties).cumsum()) / planted)


def replicate_cv(tested: Matrix, groups: Sequence[str]) -> float:
    """The median coefficient of variation of the linear values within a condition, imputed ones included."""
    codes = tested.group_codes(groups)
    pooled = np.concatenate([linear_cvs(tested.values[:, codes == code]) for code in range(codes.max() + 1)])
    return float(np.median(pooled)) if len(pooled) else np.nan


def calls_of(differential: pd.DataFrame) -> set[Call]:
    called = differential[differential["significant"]]
    return set(zip(called["contrast"], called["id"], called["log2_fc"] > 0, strict=True))


def agreement(calls: Mapping[str, set[Call]]) -> dict[str, float]:
    """Each variant's mean Jaccard index with the others, over the pairs that have any call."""
    means = {}
    for name, own in calls.items():
        pairs = [len(own & other) / len(own | other) for key, other in calls.items() if key != name and (own or other)]
        means[name] = float(np.mean(pairs)) if pairs else np.nan
    return means
