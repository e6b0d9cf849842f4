"""What the methods that move each sample by a constant have in common."""

import numpy as np

from pepweave.arrays import Floats, mean_observed
from pepweave.matrix import Matrix


def level_samples(matrix: Matrix, levels: Floats, *, basis: str) -> Matrix:
    """Bring each sample's level to the mean of the levels, which keeps the overall intensity."""
    shifts = np.nan_to_num(mean_observed(levels) - levels)
    return matrix.with_values(matrix.values + shifts).noting(
        f"Samples were levelled on {basis}, by log2 shifts from {shifts.min():+.2f} to {shifts.max():+.2f}."
    )
