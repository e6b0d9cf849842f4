"""A variance prior that resists outlying variances (Phipson et al. 2016)."""

from functools import cache

import numpy as np
from scipy import special
from scipy.optimize import brentq

from pepweave.arrays import Bools, Floats
from pepweave.models.linear.inference import f_p_values
from pepweave.models.linear.trend import resistant_trend, spline_trend

LOWER_TAIL, UPPER_TAIL = 0.05, 0.1  # the shares of log variances that are winsorized
TINY = 1e-300


def fit_robustly(
    variance: Floats,
    df: Floats,
    covariates: list[Floats],
    used: Bools,
    *,
    plain_df: float,
    plain_scale: float | Floats,
) -> tuple[Floats, float | Floats]:
    """Every row's prior df, and the scale. `variance` and `df` belong to the `used` rows."""
    common_df = float(df.max())
    logs = np.log(_with_common_df(variance, df, plain_df, np.broadcast_to(plain_scale, used.shape)[used]))
    trend = _trend(logs, covariates, used)
    residuals = logs - trend[used]
    winsorized = _winsorized(residuals)
    # Outliers can only lower the plain estimate, so it is a bound.
    prior_df = max(_match_spread(winsorized.var(ddof=1), common_df), plain_df)
    shift = winsorized.mean() - _winsorized_moments(common_df, prior_df)[0]
    each_df = np.full(len(used), prior_df)
    each_df[used] = _discount_outliers(np.exp(residuals - shift), common_df, prior_df, most=float(df.sum()))
    return each_df, np.exp(trend + shift) if covariates else float(np.exp(shift))


def _with_common_df(variance: Floats, df: Floats, prior_df: float, scale: Floats) -> Floats:
    """Each variance moved to the same quantile of the distribution that the rows with the most df have."""
    fewer = df < df.max()
    ratio, own = variance[fewer] / scale[fewer], df[fewer]
    upper = np.maximum(f_p_values(ratio, own, prior_df), TINY)
    moved = variance.copy()
    moved[fewer] = scale[fewer] * _f_quantile(np.minimum(upper, 1 - 1e-15), df.max(), prior_df)
    return moved


def _trend(logs: Floats, covariates: list[Floats], used: Bools) -> Floats:
    if not covariates:
        return np.zeros(len(used))
    if len(covariates) == 1 and (curve := resistant_trend(logs, covariates[0], used)) is not None:
        return curve
    curve = spline_trend(logs, covariates, used)[0]
    for _ in range(5):
        curve = curve + spline_trend(_winsorized(logs - curve[used]), covariates, used)[0]
    return curve


def _winsorized(values: Floats) -> Floats:
    return np.clip(values, *np.quantile(values, [LOWER_TAIL, 1 - UPPER_TAIL]))


def _f_quantile(upper: Floats, df1: float, df2: float) -> Floats:
    """The value that F exceeds with probability `upper`."""
    if np.isinf(df2):
        return special.chdtri(df1, upper) / df1
    rest = np.maximum(special.betaincinv(df2 / 2, df1 / 2, upper), TINY)
    share = 1 - rest
    imprecise = share < 1e-4
    share[imprecise] = special.betainccinv(df1 / 2, df2 / 2, upper[imprecise])
    return df2 * share / (df1 * rest)


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Upper-tail probabilities and their weights: Gauss-Legendre between the cuts, and each tail's mass at its cut."""
    nodes, weights = np.polynomial.legendre.leggauss(48)
    half = (1 - LOWER_TAIL - UPPER_TAIL) / 2
    inner = UPPER_TAIL + half * (nodes + 1)
    return np.r_[UPPER_TAIL, inner, 1 - LOWER_TAIL], np.r_[UPPER_TAIL, half * weights, LOWER_TAIL]


def _winsorized_moments(df1: float, df2: float) -> tuple[float, float]:
    """The mean and variance of winsorized log F."""
    upper, weights = _quadrature()
    logs = np.log(_f_quantile(upper, df1, df2))
    mean = weights @ logs
    return float(mean), float(weights @ (logs - mean) ** 2)


def _match_spread(spread: float, df: float) -> float:
    """The prior df at which winsorized log F has this variance."""

    def excess(log_prior_df: float) -> float:
        return _winsorized_moments(df, np.exp(log_prior_df))[1] - spread

    low, high = np.log([0.05, 1e7])
    if excess(high) >= 0:
        return np.inf
    return float(np.exp(low if excess(low) <= 0 else brentq(excess, low, high, xtol=1e-10)))


def _discount_outliers(ratios: Floats, df: float, prior_df: float, *, most: float) -> Floats:
    """Each row's prior df: the bulk's and an outlier's, mixed by the chance that the row belongs to the bulk."""
    distinct, index, ties = np.unique(-ratios, return_inverse=True, return_counts=True)
    expected = (np.cumsum(ties) - ties / 2) / len(ratios)
    ordinary = np.minimum(f_p_values(-distinct, df, prior_df) / expected, 1.0)
    if ordinary.min() == 1:
        return np.full(len(ratios), prior_df)
    if np.isinf(prior_df):
        mixed = np.where(ordinary < 1, ordinary * most, np.inf)
    else:
        mixed = ordinary * prior_df + (1 - ordinary) * _outlier_df(-distinct[0], df, prior_df)
        # A larger variance must never get more prior weight than a smaller one.
        running_mean = np.cumsum(mixed * ties) / np.cumsum(ties)
        mixed[: running_mean.argmin() + 1] = running_mean.min()
    return np.maximum.accumulate(mixed)[index]


def _outlier_df(largest: float, df: float, prior_df: float) -> float:
    """About the prior df at which the largest ratio is the median of F.

    The log of a far tail's probability is nearly proportional to the df, so two rescalings come close.
    """
    found = prior_df
    for _ in range(2):
        found *= np.log(0.5) / np.log(np.clip(special.fdtrc(df, found, largest), TINY, 1 - 1e-15))
    return min(float(found), prior_df)
