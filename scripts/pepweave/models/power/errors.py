"""The standard errors that a study of another size would have, foreseen from this study's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.models.linear.prior import fit_prior, moderate
from pepweave.models.power.replication import Replication

_CASES = 377
_STRIDES = (0.6180339887, 0.4142135624)  # their multiples fill a square evenly, so no seed is needed
_MOST_DF = 1e4


@dataclass(frozen=True)
class Errors:
    """Cases that stand for the rows with a result. Each array is sizes of study x cases."""

    true: Floats  # the variance of the estimate, from the replicates
    estimated: Floats  # what the test would take it to be
    df: Floats
    lasting: Floats  # the variance that no replicates remove: the disagreement of features, and a bias
    testable: Floats  # the chance that the row's gaps leave it a result


def foresee(rows: pd.DataFrame, replicates: Floats, study: Replication, *, moderated: bool) -> Errors:
    """`rows` are those of one contrast of a fit that have a result."""
    from scipy.special import chdtri

    total = rows["se"].to_numpy() ** 2
    variance = np.fmin(rows["floor_se"].to_numpy() ** 2, total)
    lasting = total - variance
    test_df = np.minimum(rows["floor_df"].fillna(rows["df"]).to_numpy(), _MOST_DF)
    counts = np.maximum(rows[["n_numerator", "n_denominator"]].to_numpy(float), 0.5)
    seen = counts / counts.max(axis=0)
    known_df = test_df
    if not moderated:  # raw variances scatter far more than the true ones
        leverage = (1 / counts).sum(axis=1)
        shrunk, df = moderate(variance / leverage, test_df, fit_prior(variance / leverage, test_df))
        variance, known_df = shrunk * leverage, np.minimum(df, _MOST_DF)

    steps = np.arange(_CASES) + 0.5
    cases = np.argsort(variance, kind="stable")[(steps * len(rows) / _CASES).astype(int)]
    first, second = (steps * stride % 1 for stride in _STRIDES)
    variance, test_df, known_df, seen = variance[cases], test_df[cases], known_df[cases], seen[cases]
    sizes = replicates[:, None]
    own_df = np.minimum(test_df, study["df"] * seen.mean(axis=1))  # the rest is the prior's, and does not grow
    df = np.maximum(test_df + own_df * ((sizes - study["spent"]) / (study["mean"] - study["spent"]) - 1), 1)
    misjudged = chdtri(df, first) / df
    known = _with_df(variance, known_df, df if moderated else np.full((1, 1), _MOST_DF), second) * study["now"] / sizes
    true, estimated = (known / misjudged, known) if moderated else (known, known * misjudged)

    def on_both_sides(size: Floats | float) -> Floats:
        return (1 - (1 - seen[:, 0]) ** size) * (1 - (1 - seen[:, 1]) ** size)

    testable = np.minimum(on_both_sides(sizes) / on_both_sides(study["now"]), 1)
    return Errors(true, estimated, df, lasting[None, cases], testable)


def _with_df(variance: Floats, df: Floats, new_df: Floats, quantiles: Floats) -> Floats:
    """Moderated variances as they would be spread with other degrees of freedom.

    A true variance is its moderated estimate over an independent chi-square / df, and the true ones stay as they are.
    So what the logarithm of that chi-square loses in mean and variance, the estimates' logarithms gain.
    """
    from scipy.special import digamma, ndtri, polygamma

    logs = np.log(variance)
    shift = digamma(new_df / 2) - np.log(new_df / 2) - digamma(df / 2) + np.log(df / 2)
    gain = polygamma(1, df / 2) - polygamma(1, new_df / 2)
    kept = np.sqrt(np.clip(1 + gain / max(logs.var(), 1e-12), 0, 1))
    return np.exp(logs.mean() + shift + kept * (logs - logs.mean()) + np.sqrt(np.maximum(gain, 0)) * ndtri(quantiles))
