"""A smooth curve through a scatter plot that outliers do not pull (Cleveland 1979)."""

import numpy as np

from pepweave.arrays import Floats

FEWEST_POINTS = 20  # in one local fit; with fewer the curve follows single points and erases real changes
ROBUST_ROUNDS = 3
SKIPPED_RANGE = 0.01  # within this share of the range of x, the curve is interpolated and not refitted


def robust_curve(x: Floats, y: Floats, *, span: float) -> Floats:
    """The lowess curve of y on x at each x, fitted on the points that have both, and level beyond them.

    The span is widened to hold `FEWEST_POINTS`. With fewer in all, the curve is the median of y; with none, NaN.
    """
    from statsmodels.nonparametric.smoothers_lowess import lowess

    usable = ~np.isnan(x) & ~np.isnan(y)
    if not usable.any():
        return np.full(len(x), np.nan)
    order = np.lexsort((y[usable], x[usable]))
    along, height = x[usable][order], y[usable][order]
    centre = np.median(height)
    _, ties = np.unique(along, return_counts=True)
    # Most points on one level leave no scale for the robust weights, and that level is the answer.
    if len(ties) < FEWEST_POINTS or np.median(np.abs(height - centre)) < 1e-9:
        return np.where(np.isnan(x), np.nan, centre)
    share = min(1.0, max(span, (FEWEST_POINTS + ties.max() - 1) / len(along)))
    curve = lowess(height, along, frac=share, it=ROBUST_ROUNDS, delta=SKIPPED_RANGE * np.ptp(along), is_sorted=True)
    return np.interp(x, along, curve[:, 1])
