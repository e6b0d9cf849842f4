"""Median centring."""

from pepweave.arrays import median_observed
from pepweave.matrix import Matrix
from pepweave.preprocessing.normalization.shifts import level_samples, median_deviations


def normalize(matrix: Matrix, *, basis: str = "values") -> Matrix:
    if basis == "ratios":
        return level_samples(matrix, median_deviations(matrix), basis="their median ratios to the row means")
    return level_samples(matrix, median_observed(matrix.values, axis=0), basis="their medians")
