"""The Dirichlet fit and the likelihood-ratio test (Eqs. 2 to 5), for many groups of profiles at once."""

import numpy as np
from scipy.special import chdtrc, digamma, gammaln, zeta

from pepweave.arrays import Bools, Floats

FEWEST_PROFILES = 3
_IDENTICAL = 1e-11  # a total variance below this is rounding
_MOST_ROUNDS = 200


def summarize(shares: Floats) -> Floats:
    """For each profile, the terms whose sums are all that a fit needs: 1, x, x² and log x, by channel."""
    return np.stack([np.ones_like(shares), shares, shares**2, np.log(shares)], axis=1)


def has_fit(sums: Floats) -> Bools:
    return (sums[:, 0, 0] >= FEWEST_PROFILES) & (_variance(sums) > _IDENTICAL)


def fit(sums: Floats) -> Floats:
    """Maximum-likelihood parameters by Newton-Raphson from the moments (Minka 2000). NaN where there is no fit."""
    result = np.full(sums[:, 0].shape, np.nan)
    rows = np.flatnonzero(has_fit(sums))
    means, logs = sums[rows, 1] / sums[rows, 0], sums[rows, 3] / sums[rows, 0]
    precision = (means * (1 - means)).sum(axis=1) / _variance(sums[rows]) - 1
    alpha = means * np.maximum(precision, 1e-2)[:, None]
    for _ in range(_MOST_ROUNDS):
        change = _newton_step(alpha, logs) / alpha
        alpha = alpha * (1 + change / np.maximum(1, -change.min(axis=1, keepdims=True) / 0.9))  # stays positive
        result[rows] = alpha
        # A tight group's gradient is known only to rounding, which its precision magnifies.
        moving = np.abs(change).max(axis=1) > 1e-9 + 1e-13 * alpha.sum(axis=1)
        rows, alpha, logs = rows[moving], alpha[moving], logs[moving]
        if not len(rows):
            break
    return result


def log_likelihood(alpha: Floats, sums: Floats) -> Floats:
    constant = gammaln(alpha.sum(axis=1)) - gammaln(alpha).sum(axis=1)
    return sums[:, 0, 0] * constant + ((alpha - 1) * sums[:, 3]).sum(axis=1)


def ratio_test(sums: Floats, first: np.ndarray, second: np.ndarray, both: np.ndarray) -> Floats:
    """P-values for pairs of groups, given as rows of `sums`.

    A group with no fit of its own keeps its mean and borrows the other's precision. Where neither has a fit, both
    and their union take the typical precision of all the groups.
    """
    alpha = fit(sums)
    neither = np.isnan(alpha[first, 0]) & np.isnan(alpha[second, 0])
    apart = np.zeros(len(both))
    for own, other in ((first, second), (second, first)):
        borrowed = sums[own, 1] / sums[own, 0] * alpha[other].sum(axis=1, keepdims=True)
        apart += log_likelihood(np.where(np.isnan(alpha[own]), borrowed, alpha[own]), sums[own])
    statistic = 2 * (apart - log_likelihood(alpha[both], sums[both]))
    if neither.any():
        precision = _typical_precision(sums)
        one, other, union = (
            log_likelihood(precision * sums[rows, 1] / sums[rows, 0], sums[rows])
            for rows in (first[neither], second[neither], both[neither])
        )
        statistic[neither] = 2 * (one + other - union)
    return chdtrc(sums.shape[2], np.maximum(statistic, 0))


def _typical_precision(sums: Floats) -> float:
    """The median of the groups' precisions by their moments, which two profiles are enough for."""
    sums = sums[sums[:, 0, 0] > 1]
    sizes, means = sums[:, 0, 0], sums[:, 1] / sums[:, 0]
    variances = np.maximum(_variance(sums) * sizes / (sizes - 1), _IDENTICAL)
    return max(float(np.median((means * (1 - means)).sum(axis=1) / variances - 1)), 1e-2)


def _variance(sums: Floats) -> Floats:
    return (sums[:, 2] / sums[:, 0] - (sums[:, 1] / sums[:, 0]) ** 2).sum(axis=1)


def _newton_step(alpha: Floats, mean_logs: Floats) -> Floats:
    """Take one Newton step. The Hessian is a diagonal plus a constant, so its inverse has a closed form."""
    total = alpha.sum(axis=1, keepdims=True)
    gradient, curvature = digamma(total) - digamma(alpha) + mean_logs, zeta(2, alpha)
    inverse = (1 / curvature).sum(axis=1, keepdims=True)
    shared = (gradient / curvature).sum(axis=1, keepdims=True) / (1 / zeta(2, total) - inverse)
    return (gradient + shared) / curvature
