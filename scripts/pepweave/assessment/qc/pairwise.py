"""Statistics of each pair of samples, over the rows that both hold, from matrix products."""

from collections.abc import Iterator

import numpy as np

from pepweave.arrays import Floats, Ints, divide, mean_observed

FEWEST_SHARED = 3  # two points always lie on a line
_BLOCK_ROWS = 4096


def correlations(values: Floats) -> tuple[Floats, Ints]:
    """Pearson's correlation of each pair of columns, and the number of rows that the pair shares."""
    shared, sums, squares, products = _moments(values, center=np.array([mean_observed(column) for column in values.T]))
    scatter = squares - divide(sums**2, shared)
    scatter[scatter <= 1e-12 * squares] = np.nan  # a constant column, but for rounding
    correlation = (products - divide(sums * sums.T, shared)) / np.sqrt(scatter * scatter.T)
    return np.where(shared >= FEWEST_SHARED, correlation.clip(-1, 1), np.nan), shared.astype(np.intp)


def mean_squared_differences(values: Floats) -> Floats:
    """The mean squared difference of each pair of columns; NaN where they share no row."""
    shared, _, squares, products = _moments(values, center=None)
    return divide(np.maximum(squares + squares.T - 2 * products, 0), shared)


def difference_variances(values: Floats) -> Floats:
    """The variance of the differences of each pair of columns; NaN where they share no row."""
    shared, sums, squares, products = _moments(values, center=None)
    return np.maximum(divide(squares + squares.T - 2 * products, shared) - divide(sums - sums.T, shared) ** 2, 0)


def nearest_distances(values: Floats) -> Floats:
    """For each column, the SD of its differences from the column that is most like it."""
    variances = difference_variances(values)
    np.fill_diagonal(variances, np.nan)
    return np.sqrt(np.fmin.reduce(variances, axis=1))


def _moments(values: Floats, *, center: Floats | None) -> Floats:
    """For columns x and y, the sums of 1, x, x * x and x * y over the rows that both hold."""
    totals = np.zeros((4, values.shape[1], values.shape[1]))
    for block in _centered_blocks(values, center):
        seen = (~np.isnan(block)).astype(float)
        filled = np.nan_to_num(block)
        totals += [seen.T @ seen, filled.T @ seen, (filled**2).T @ seen, filled.T @ filled]
    return totals


def _centered_blocks(values: Floats, center: Floats | None) -> Iterator[Floats]:
    """Blocks of rows less a value for each column, or else less each row's mean, so that sums keep their digits."""
    for start in range(0, len(values), _BLOCK_ROWS):
        block = values[start : start + _BLOCK_ROWS]
        yield block - (mean_observed(block)[:, None] if center is None else center)
