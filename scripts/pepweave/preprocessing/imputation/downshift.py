"""Draws from the low end of each sample, for values that are missing because they were faint."""

import numpy as np

from pepweave.arrays import mean_observed, variance_observed
from pepweave.matrix import Matrix
from pepweave.preprocessing.imputation.gaps import GapModel, fill_with_draw, require_values


def impute(
    matrix: Matrix, *, rng: np.random.Generator, shift: float = 1.8, width: float = 0.3, draws: int = 1
) -> Matrix:
    """Fill the gaps with one draw, whatever `draws` is: the test step makes the others from `gap_model`."""
    return fill_with_draw(matrix, gap_model(matrix, shift=shift, width=width), rng)


def gap_model(matrix: Matrix, *, shift: float = 1.8, width: float = 0.3) -> GapModel:
    require_values(matrix, least=2, method="downshift")
    spread = np.sqrt(variance_observed(matrix.values, axis=0))
    centre = mean_observed(matrix.values, axis=0) - shift * spread
    _, columns = np.nonzero(np.isnan(matrix.values))
    return GapModel(centre[columns], width * spread[columns])
