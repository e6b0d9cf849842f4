"""A smooth curve through a scatter plot that outliers do not pull: lowess (Cleveland 1979).

Close points share a kernel weight and are summed first, which makes it some twenty times faster than statsmodels'
on a proteome. With up to `BINS` distinct points it is exact.
"""

import numpy as np

from pepweave.arrays import Floats, Ints, divide

FEWEST_POINTS = 20  # in one local fit; with fewer the curve follows single points and erases real changes
ROBUST_ROUNDS = 3
BINS = 150


def robust_curve(x: Floats, y: Floats, *, span: float) -> Floats:
    """The lowess curve of y on x at each x, fitted on the points that have both, and level beyond them.

    The span is widened to hold `FEWEST_POINTS`. With fewer in all, the curve is the median of y; with none, NaN.
    """
    usable = ~np.isnan(x) & ~np.isnan(y)
    if not usable.any():
        return np.full(len(x), np.nan)
    order = np.argsort(x[usable])
    along, height = x[usable][order], y[usable][order]
    centre = np.median(height)
    firsts = np.flatnonzero(np.diff(along, prepend=-np.inf))
    ties = np.diff(firsts, append=len(along))
    # Most points on one level leave no scale for the robust weights, and that level is the answer.
    if len(ties) < FEWEST_POINTS or np.median(np.abs(height - centre)) < 1e-9:
        return np.where(np.isnan(x), np.nan, centre)
    neighbours = min(len(along), max(int(span * len(along) + 1e-9), FEWEST_POINTS + ties.max() - 1))
    starts = firsts if len(firsts) <= BINS else np.searchsorted(along, _edges(along))
    return np.interp(x, *_lowess(along, height, starts, neighbours))


def _edges(along: Floats) -> Floats:
    """The edges of the bins, which are narrow where points are dense, and not too wide in the sparse tails."""
    by_count = along[np.linspace(0, len(along) - 1, 2 * BINS // 3).astype(int)]
    by_range = along[np.searchsorted(along, np.linspace(along[0], along[-1], BINS // 3)[:-1])]
    return np.union1d(by_count, by_range)


def _lowess(along: Floats, height: Floats, starts: Ints, neighbours: int) -> tuple[Floats, Floats]:
    anchors = np.add.reduceat(along, starts) / np.diff(starts, append=len(along))
    # The window of an anchor's nearest points starts where its far end stops being the farther one.
    first = np.searchsorted((along[:-neighbours] + along[neighbours:]) / 2, anchors)
    reach = np.maximum(anchors - along[first], along[first + neighbours - 1] - anchors)
    near = np.maximum(1 - (np.abs(anchors - anchors[:, None]) / reach[:, None]) ** 3, 0)
    kernel = near * near * near
    x, at = along - along.mean(), anchors - along.mean()
    terms = np.array([np.ones(len(x)), x, height, x * x, x * height])
    weights = np.ones(len(x))
    for _ in range(ROBUST_ROUNDS + 1):
        sums = np.add.reduceat(terms * weights, starts, axis=1) @ kernel.T
        mean_x, mean_y, squares, products = divide(sums[1:], sums[0])
        slope = np.nan_to_num(divide(products - mean_x * mean_y, squares - mean_x**2 - 1e-12))
        curve = mean_y + slope * (at - mean_x)
        curve = np.interp(anchors, anchors[~np.isnan(curve)], curve[~np.isnan(curve)])
        errors = np.abs(height - np.interp(along, anchors, curve))
        weights = np.maximum(1 - (errors / max(6 * np.median(errors), 1e-12)) ** 2, 0) ** 2
        if not weights.any():
            break
    return anchors, curve
