"""Array types, and summaries of arrays with gaps that give NaN for an empty slice without a warning."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def divide(numerator: np.ndarray | float, denominator: np.ndarray | float) -> Floats:
    """The quotient, NaN where the denominator is not positive."""
    return numerator / np.where(np.greater(denominator, 0), denominator, np.nan)


def mean_observed(values: Floats, axis: int = -1) -> Floats:
    seen = ~np.isnan(values)
    return divide(np.where(seen, values, 0.0).sum(axis), seen.sum(axis))


def variance_observed(values: Floats, axis: int = -1) -> Floats:
    """The sample variance, NaN with fewer than two values."""
    deviations = values - np.expand_dims(mean_observed(values, axis), axis)
    return divide(np.nansum(deviations**2, axis), (~np.isnan(values)).sum(axis) - 1)


def median_observed(values: Floats, axis: int = -1) -> Floats:
    """The median of the values that are there. As `np.nanmedian`, but many times faster on short slices."""
    ordered = np.sort(values, axis=axis)
    count = (~np.isnan(values)).sum(axis, keepdims=True)
    low = np.take_along_axis(ordered, np.maximum(count - 1, 0) // 2, axis)
    high = np.take_along_axis(ordered, count // 2, axis)
    return ((low + high) / 2).squeeze(axis)
