"""Quantile normalization (Bolstad et al. 2003), extended to samples with different numbers of values."""

import numpy as np

from pepweave.arrays import Floats, Ints
from pepweave.matrix import Matrix


def normalize(matrix: Matrix) -> Matrix:
    """Replace each value by the samples' mean quantile at its relative rank within its own sample."""
    grid = np.linspace(0, 1, len(matrix.values))
    samples = matrix.values.T.copy()
    measured = [sample for sample in samples if not np.isnan(sample).all()]
    target = np.zeros(len(grid))
    for sample in measured:
        ordered = np.sort(sample[~np.isnan(sample)])
        target += np.interp(grid, np.linspace(0, 1, len(ordered)), ordered) / len(measured)
    for sample in measured:
        seen = ~np.isnan(sample)
        _, codes, counts = np.unique(sample[seen], return_inverse=True, return_counts=True)
        sample[seen] = np.interp(_relative_ranks(counts), grid, target)[codes]
    return matrix.with_values(np.ascontiguousarray(samples.T))


def _relative_ranks(counts: Ints) -> Floats:
    """The ranks from 0 to 1 of sorted values that occur so often. Ties share their mean rank; a lone value is 0.5."""
    total = counts.sum()
    return np.array([0.5]) if total == 1 else (np.cumsum(counts) - (counts + 1) / 2) / (total - 1)
