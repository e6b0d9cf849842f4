"""P-values and intervals. Degrees of freedom may be infinite; where they are 0 or NaN the result is NaN."""

import numpy as np

from pepweave.arrays import Floats, divide
from pepweave.models.linear.equations import SMALLEST_PIVOT, decompose


def t_p_values(t: Floats, df: float | Floats) -> Floats:
    """The two-sided p-values of t statistics."""
    from scipy import special

    return 2 * special.stdtr(_positive(df), -np.abs(t))


def f_statistic(estimate: Floats, unscaled: Floats, variance: Floats) -> Floats:
    """F for the hypothesis that all of a row's contrasts are 0; NaN unless the row estimates them all.

    A contrast that follows from the others adds nothing: the numerator's df is the contrasts' rank.
    """
    complete = ~np.isnan(estimate.sum(1))
    gram = np.ascontiguousarray(np.where(complete[:, None, None], unscaled, 0.0).transpose(1, 2, 0))
    inverse = decompose(gram, SMALLEST_PIVOT * np.einsum("jjr->jr", gram))
    independent = np.array(estimate.T, float, order="C")
    for j in range(1, len(independent)):
        independent[j] -= (gram[j, :j] * independent[:j]).sum(0)
    return divide((independent**2 * inverse).sum(0), (inverse > 0).sum(0) * variance)


def f_p_values(f: Floats, df1: float | Floats, df2: float | Floats) -> Floats:
    from scipy import special

    f, df1, df2 = np.broadcast_arrays(f, _positive(df1), _positive(df2))
    limit = np.isinf(df2)
    p = np.array(special.fdtrc(df1, np.where(limit, 1.0, df2), f))
    p[limit] = special.chdtrc(df1[limit], df1[limit] * f[limit])
    return p


def confidence_interval(estimate: Floats, se: Floats, df: float | Floats, level: float = 0.95) -> tuple[Floats, Floats]:
    """The lower and the upper limits."""
    from scipy import special

    distinct, index = np.unique(_positive(df), return_inverse=True)  # quantiles are slow, and rows share few df
    margin = special.stdtrit(distinct, (1 + level) / 2)[index] * se
    return estimate - margin, estimate + margin


def threshold_p_values(estimate: Floats, se: Floats, df: float | Floats, threshold: float) -> Floats:
    """TREAT: the test that the true effect is no further from 0 than `threshold` (McCarthy and Smyth 2009)."""
    from scipy import special

    size, df = np.abs(estimate), _positive(df)
    return special.stdtr(df, divide(threshold - size, se)) + special.stdtr(df, divide(-threshold - size, se))


def excess_p_values(estimate: Floats, se: Floats, df: float | Floats, threshold: float) -> Floats:
    """The one-sided test that the true effect is at most `threshold`."""
    from scipy import special

    return special.stdtr(_positive(df), divide(threshold - estimate, se))


def _positive(df: float | Floats) -> Floats:
    return np.where(np.greater(df, 0), df, np.nan)
