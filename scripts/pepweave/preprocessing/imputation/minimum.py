"""The lowest value seen, as a stand-in for the limit of detection."""

import numpy as np

from pepweave.matrix import Matrix
from pepweave.preprocessing.imputation.gaps import fill

AXES = {"feature": 1, "sample": 0, "global": None}


def impute(matrix: Matrix, *, scope: str = "sample") -> Matrix:
    lowest = np.fmin.reduce(matrix.values, axis=AXES[scope], keepdims=True)
    return fill(matrix, np.broadcast_to(lowest, matrix.values.shape)[np.isnan(matrix.values)])
