"""No normalization."""

from pepweave.matrix import Matrix


def normalize(matrix: Matrix) -> Matrix:
    return matrix
