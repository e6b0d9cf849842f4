"""Berg et al. 2019's filter of features that are outliers in every sample."""

import numpy as np

from pepweave.arrays import Floats
from pepweave.matrix import Matrix
from pepweave.preprocessing.filtering.removal import remove


def fences(values: Floats, *, k: float) -> tuple[float, float]:
    """Tukey's lower and upper fence of all the values together."""
    first, third = np.quantile(values[~np.isnan(values)], [0.25, 0.75])
    return first - k * (third - first), third + k * (third - first)


def drop_outside_fences(matrix: Matrix, *, k: float) -> Matrix:
    low, high = fences(matrix.values, k=k)
    inside = (matrix.values >= low) & (matrix.values <= high)
    reason = f"every value outside Tukey's fences (log2 {low:.2f} to {high:.2f})"
    return remove(matrix, ~np.any(inside, axis=1), setting=f"tukey_fences: {k:g}", reason=reason)
