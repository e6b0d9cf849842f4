"""Heavy tails, which matter where a contrast rests mostly on a few samples.

In a balanced design an outlying value raises the variance as much as the estimate, so t is safe. In a small group
beside a large one it does not. Such a test gets fewer degrees of freedom, by as much as single values need.
"""

import numpy as np

from pepweave.arrays import Floats, divide

_LEVEL = 0.001  # the p-value at which single values are made to keep their error rate
_FEWEST_VALUES, _MOST_VALUES = 1000, 20_000
_HEAVIEST = 0.5  # 1 / df


def exposure(matrix: Floats, design: Floats) -> float:
    """How far a contrast shares a single value's tails: 1 for a group of one, and 0 for groups of like size."""
    shares = (matrix @ np.linalg.pinv(design)) ** 2
    concentration = ((shares / shares.sum(axis=1, keepdims=True)) ** 2).sum(axis=1).mean()
    return float(_exposure(concentration, len(design)))


def exposure_by_gaps(loads: Floats, counts: Floats, sizes: Floats) -> Floats:
    """The same for each row in which gaps have left a compared condition with few values, and 0 for the others.

    `loads` are the conditions' shares in the contrast's variance, and `counts` their values, both rows x conditions.
    """
    concentration = np.nan_to_num(divide(loads**2, counts)).sum(axis=1)
    thinned = ((counts < sizes) & (loads > 1e-9)).any(axis=1)
    return thinned * _exposure(concentration, counts.sum(axis=1))


def _exposure(concentration: Floats | float, values: Floats | float) -> Floats:
    safe = divide(2.0, values)
    # The root, because the far tail of a mean of a few values thins out more slowly than its kurtosis does.
    return np.sqrt(np.nan_to_num(divide(np.maximum(concentration - safe, 0.0), 1 - 2 * safe)).clip(0, 1))


def tail_weight(residuals: Floats, free: Floats, variance: Floats, df: Floats) -> float:
    """What must be added to 1 / df for the test of each value against the rest of its row to hold its error rate.

    `residuals` are weighted, `free` is 1 less their leverage, and `variance` and `df` are the rows' moderated ones.
    """
    from scipy.special import ndtri, stdtr

    squares, rest = divide(residuals**2, np.where(free > 0.3, free, 0)), np.minimum(df, 1e6)[:, None] - 1
    without = np.maximum(variance[:, None] + divide(variance[:, None] - squares, rest), 0.01 * variance[:, None])
    squares = divide(squares, without)
    if (count := int(np.isfinite(squares).sum())) < _FEWEST_VALUES:
        return 0.0
    far = squares > ndtri(_LEVEL / 2) ** 2  # no t is significant where the same z is not
    largest = np.argsort(-squares[far], kind="stable")[: min(count // 10, _MOST_VALUES)]
    t, rest = np.sqrt(squares[far][largest]), np.broadcast_to(rest, far.shape)[far][largest]
    low, high = 0.0, _HEAVIEST
    for _ in range(10):
        middle = (low + high) / 2
        is_liberal = (2 * stdtr(1 / (1 / rest + middle), -t) < _LEVEL).sum() > _LEVEL * count
        low, high = (middle, high) if is_liberal else (low, middle)
    return low
