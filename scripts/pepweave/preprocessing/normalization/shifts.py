"""What the methods that move each sample by a constant have in common."""

from itertools import compress

import numpy as np

from pepweave.arrays import Floats, mean_observed, median_observed
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix

ROUNDS = 5


def level_samples(matrix: Matrix, levels: Floats, *, basis: str) -> Matrix:
    """Bring each sample's level to the mean of the levels, which keeps the overall intensity."""
    shifts = np.nan_to_num(mean_observed(levels) - levels)
    return matrix.with_values(matrix.values + shifts).noting(
        f"Samples were levelled on {basis}, by log2 shifts from {shifts.min():+.2f} to {shifts.max():+.2f}."
    )


def median_deviations(matrix: Matrix) -> Floats:
    """Each sample's median log2 ratio to the row means, centred on zero.

    The mean of a row with gaps carries the shifts of the samples that it was seen in, so the two are found in turns.
    """
    values = matrix.values[(~np.isnan(matrix.values)).sum(axis=1) > 1]
    if alone := list(compress(matrix.sample_names, np.all(np.isnan(values), axis=0))):
        raise InputError(
            f"this normalization compares samples on their common features, and {quoted(alone)} has none in common "
            "with another sample. Take it out of the sheet, or use `{method: median, basis: values}`."
        )
    shifts = np.zeros(values.shape[1])
    for _ in range(ROUNDS):
        shifts = median_observed(values - mean_observed(values - shifts)[:, None], axis=0)
        shifts -= shifts.mean()
    return shifts
