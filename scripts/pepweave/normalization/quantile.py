"""Quantile normalization (Bolstad et al. 2003), extended to samples with different numbers of values."""

import numpy as np

from pepweave.arrays import Floats
from pepweave.matrix import Matrix


def normalize(matrix: Matrix) -> Matrix:
    """Replace each value by the samples' mean quantile at its relative rank within its own sample."""
    grid = np.linspace(0, 1, len(matrix.values))
    seen = ~np.isnan(matrix.values)
    columns = np.flatnonzero(seen.any(axis=0))
    target = np.zeros(len(grid))
    for column in columns:
        ordered = np.sort(matrix.values[seen[:, column], column])
        target += np.interp(grid, np.linspace(0, 1, len(ordered)), ordered) / len(columns)
    values = matrix.values.copy()
    for column in columns:
        rows = seen[:, column]
        values[rows, column] = np.interp(_relative_ranks(values[rows, column]), grid, target)
    return matrix.with_values(values)


def _relative_ranks(values: Floats) -> Floats:
    """Ranks from 0 to 1. Ties share their mean rank, and a lone value is the median."""
    if len(values) == 1:
        return np.array([0.5])
    _, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts + 1) / 2)[codes] / (len(values) - 1)
