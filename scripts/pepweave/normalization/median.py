"""Median centring."""

from pepweave.arrays import median_observed
from pepweave.matrix import Matrix
from pepweave.normalization.shifts import level_samples


def normalize(matrix: Matrix) -> Matrix:
    return level_samples(matrix, median_observed(matrix.values, axis=0), basis="their medians")
