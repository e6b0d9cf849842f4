"""Loess normalization of each sample against the average sample (Ballman et al. 2004)."""

from itertools import compress

import numpy as np

from pepweave.arrays import Floats, mean_observed, median_observed
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix
from pepweave.normalization.curve import FEWEST_POINTS, robust_curve

# The mean of a row with gaps carries the biases of the samples that it was seen in. Each pass takes the mean of
# better values than the one before.
PASSES = 2
SHIFT_ROUNDS = 5


def normalize(matrix: Matrix, *, span: float = 0.4) -> Matrix:
    """Subtract from each sample the curve of its deviations from the row means (M) over the row means (A)."""
    seen = ~np.isnan(matrix.values)
    compared = seen.sum(axis=1) > 1  # a lone value equals its row's mean, whatever its sample's bias
    points = seen[compared].sum(axis=0)
    if alone := list(compress(matrix.sample_names, points == 0)):
        raise InputError(
            f"`loess` normalization compares samples on their common features, and {quoted(alone)} has none in common "
            "with another sample. Take it out of the sheet, or use `median`."
        )
    values = matrix.values - _rough_shifts(matrix.values[compared])
    for _ in range(1 if seen.all() else PASSES):
        average = mean_observed(values)
        for column in range(values.shape[1]):
            deviations = np.where(compared, values[:, column] - average, np.nan)
            values[:, column] -= robust_curve(average, deviations, span=span)
    if sparse := list(compress(matrix.sample_names, points < FEWEST_POINTS)):
        matrix = matrix.warning(
            f"A loess curve needs {FEWEST_POINTS} features in common with other samples, "
            f"so these were only shifted: {quoted(sparse)}."
        )
    return matrix.with_values(values)


def _rough_shifts(values: Floats) -> Floats:
    """The constant part of each sample's bias, which is the largest and is cheap to iterate."""
    shifts = np.zeros(values.shape[1])
    for _ in range(SHIFT_ROUNDS):
        shifts = median_observed(values - mean_observed(values - shifts)[:, None], axis=0)
        shifts -= shifts.mean()
    return shifts
