"""The prior for the rows' variances, and the variances moderated by it (Smyth 2004)."""

from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Bools, Floats, divide
from pepweave.models.linear.trend import spline_columns, spline_trend

SMALLEST_VARIANCE = 1e-5  # as a share of the median; a variance of 0 has no logarithm
FEWEST_FOR_ROBUST = 3
FEWEST_FOR_A_TREND = 300
_PRIOR_DFS = np.geomspace(0.5, 128, 13)  # those that a fit by likelihood tries


@dataclass(frozen=True)
class Prior:
    """A scaled inverse chi-square distribution. With nothing to learn from, `df` is 0."""

    df: float | Floats
    variance: float | Floats
    pooled_df: float = np.inf  # of all the rows that it was fitted to; no moderated variance can have more


def fit_prior(
    variance: Floats,
    df: Floats,
    *,
    intensity: Floats | None = None,
    count: Floats | None = None,
    robust: bool = False,
    by_likelihood: bool = False,
) -> Prior:
    """Fit the prior to the rows that have a variance.

    Its scale follows `intensity` (Law et al. 2014) and the log of the feature `count` (Zhu et al. 2020) where these
    are given. `robust` resists outlying variances and gives their rows less prior weight (Phipson et al. 2016).
    `by_likelihood` is for estimates whose smallest values are unsound, and would sway the moments of their logs.
    """
    df = np.broadcast_to(df, variance.shape)
    used = np.isfinite(variance) & (df > 0)
    own, own_df = (variance, df) if used.all() else (variance[used], df[used])
    if len(own) < 2 or own.max() <= 0:
        return Prior(0.0, np.nan)
    log_count = None if count is None else np.log(np.maximum(count, 1.0))
    covariates = [_filled(each, used) for each in (intensity, log_count) if each is not None]
    covariates = [each for each in covariates if np.ptp(each[used]) > 1e-9 * np.abs(each[used]).max()]
    prior_df, scale = _match_moments(_floored(own), own_df, covariates, used)
    if robust and len(own) >= FEWEST_FOR_ROBUST:
        from pepweave.models.linear.robust_prior import fit_robustly

        found = fit_robustly(_floored(own), own_df, covariates, used, plain_df=prior_df, plain_scale=scale)
        return Prior(*found, float(own_df.sum()))
    if by_likelihood:
        prior_df, scale = _most_likely(_floored(own), own_df, covariates, used, scale)
    return Prior(prior_df, scale, float(own_df.sum()))


def trended_prior(
    variance: Floats, df: Floats, *, intensity: Floats | None, count: Floats, by_likelihood: bool = False
) -> Prior:
    """Fit the prior with a trend, if there are enough rows.

    With few, a trend would follow single variances, and hand a tiny one to their neighbours.
    """
    if np.count_nonzero(df > 0) < FEWEST_FOR_A_TREND:
        return fit_prior(variance, df, by_likelihood=by_likelihood)
    return fit_prior(variance, df, intensity=intensity, count=count, by_likelihood=by_likelihood)


def moderate(variance: Floats, df: Floats, prior: Prior) -> tuple[Floats, Floats]:
    """The posterior variances and their degrees of freedom. A row with no variance of its own gets the prior's."""
    known = np.isfinite(variance) & (df > 0)
    own, own_df = np.where(known, variance, 0.0), np.where(known, df, 0.0)
    total = own_df + prior.df
    share = divide(own_df, total)
    posterior = share * own + (1 - share) * np.where(np.greater(prior.df, 0), prior.variance, 0.0)
    return posterior, np.minimum(total, prior.pooled_df)


def _match_moments(variance: Floats, df: Floats, covariates: list[Floats], used: Bools) -> tuple[float, float | Floats]:
    """The prior's df and scale from the mean and variance of the log variances (Smyth 2004, section 6.2)."""
    from scipy import special

    bias, noise = _log_chi_square_moments(df)
    logs = np.log(variance) - bias
    centre: float | Floats
    if covariates:
        centre, n_parameters = spline_trend(logs, covariates, used)
        residuals = logs - centre[used]
    else:
        centre, n_parameters = float(logs.mean()), 1
        residuals = logs - centre
    excess = float(residuals @ residuals) / (len(logs) - n_parameters) - noise
    if excess <= 0:  # the rows share one variance, and the best estimate of that is their mean
        return np.inf, np.exp(centre) if covariates else float(variance.mean())
    half = _inverse_trigamma(excess)
    return 2 * half, np.exp(centre + special.digamma(half) - np.log(half))


def _most_likely(
    variance: Floats, df: Floats, covariates: list[Floats], used: Bools, start: float | Floats
) -> tuple[float, Floats]:
    """The prior's df and scale under which the variances, as multiples of an F distribution, are most likely."""
    from scipy.special import gammaln

    columns = spline_columns(covariates, used) if covariates else np.ones((len(used), 1))
    own = columns[used]
    coefficients = np.linalg.lstsq(own, np.log(np.broadcast_to(start, used.shape)[used]), rcond=1e-9)[0]

    def likelihood(prior_df: float, rounds: int = 3) -> float:
        information = df / (df + prior_df + 2)
        solver = np.linalg.pinv((own.T * information) @ own, rcond=1e-12) @ own.T
        for _ in range(rounds):  # Fisher scoring, from where the last call ended
            step = solver @ (1 - (df + prior_df) / (df * variance * np.exp(-own @ coefficients) + prior_df))
            coefficients[:] += step / max(1.0, np.abs(own @ step).max())
        logs = own @ coefficients
        spread = (df + prior_df) * np.log1p(df * variance * np.exp(-logs) / prior_df) + df * (logs + np.log(prior_df))
        return float((gammaln((df + prior_df) / 2) - gammaln(prior_df / 2) - spread / 2).sum())

    likelihood(_PRIOR_DFS[0], rounds=10)
    heights = np.array([likelihood(each) for each in _PRIOR_DFS])
    best = int(np.clip(heights.argmax(), 1, len(heights) - 2))
    below, at, above = heights[best - 1 : best + 2]
    shift = np.clip((above - below) / max(2 * (2 * at - below - above), 1e-12), -1, 1)  # a parabola's vertex
    prior_df = float(_PRIOR_DFS[best] * (_PRIOR_DFS[1] / _PRIOR_DFS[0]) ** shift)
    likelihood(prior_df, rounds=8)
    return prior_df, np.exp(columns @ coefficients)


def _log_chi_square_moments(df: Floats) -> tuple[Floats, float]:
    """Each row's mean of log(chi-square / df), and the rows' average variance of it."""
    from scipy import special

    index = df.astype(np.intp)
    if (index == df).all() and index.max() < 10_000:  # a table by df needs no sort
        half = np.maximum(np.arange(index.max() + 1), 1) / 2
    else:
        distinct, index = np.unique(df, return_inverse=True)
        half = distinct / 2
    return (special.digamma(half) - np.log(half))[index], np.bincount(index) @ special.zeta(2, half) / len(df)


def _inverse_trigamma(target: float) -> float:
    """Newton's method on 1 / trigamma, which is nearly straight (Smyth 2004, appendix)."""
    from scipy import special

    x = 0.5 + 1 / target
    for _ in range(50):
        trigamma = special.zeta(2, x)
        step = trigamma * (trigamma / target - 1) / (2 * special.zeta(3, x))
        x += step
        if abs(step) < 1e-10 * x:
            break
    return float(x)


def _floored(variance: Floats) -> Floats:
    if variance.min() >= 2 * SMALLEST_VARIANCE * variance.mean():  # a median is at most twice the mean
        return variance
    ordered = np.sort(variance)
    median = (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
    return np.maximum(variance, SMALLEST_VARIANCE * (median if median > 0 else np.median(variance[variance > 0])))


def _filled(covariate: Floats, used: Bools) -> Floats:
    """The covariate with its median in the place of unknown values."""
    known = np.isfinite(covariate)
    if known.all():
        return np.asarray(covariate, float)
    return np.where(known, covariate, np.median(covariate[known & used]) if (known & used).any() else 0.0)
