"""No imputation."""

from pepweave.matrix import Matrix


def impute(matrix: Matrix) -> Matrix:
    return matrix
