"""Loess normalization of each sample against the average sample (Ballman et al. 2004)."""

from itertools import compress

import numpy as np

from pepweave.arrays import Bools, Floats, mean_observed
from pepweave.errors import quoted
from pepweave.matrix import Matrix
from pepweave.preprocessing.normalization.curve import FEWEST_POINTS, robust_curve
from pepweave.preprocessing.normalization.shifts import median_deviations

# The mean of a row with gaps carries the biases of the samples that it was seen in. Each pass takes the mean of
# better values than the one before.
PASSES = 2


def normalize(matrix: Matrix, *, span: float = 0.4) -> Matrix:
    """Subtract from each sample the curve of its deviations from the row means (M) over the row means (A)."""
    seen = ~np.isnan(matrix.values)
    compared = seen.sum(axis=1) > 1  # a lone value equals its row's mean, whatever its sample's bias
    points = seen[compared].sum(axis=0)
    values = matrix.values - median_deviations(matrix)  # the constant part of the bias is cheap to iterate
    for _ in range(1 if seen.all() else PASSES):
        _straighten(values, compared, span)
    if sparse := list(compress(matrix.sample_names, points < FEWEST_POINTS)):
        matrix = matrix.warning(
            f"A loess curve needs {FEWEST_POINTS} features in common with other samples, "
            f"so these were only shifted: {quoted(sparse)}."
        )
    return matrix.with_values(values)


def _straighten(values: Floats, compared: Bools, span: float) -> None:
    """One pass, in place. The curves are quicker to fit and to look up with the rows in the order of their means."""
    average = mean_observed(values)
    order = np.argsort(average)
    average, baseline = average[order], np.where(compared, average, np.nan)[order]
    for sample in values.T:
        ordered = sample[order]
        sample[order] = ordered - robust_curve(average, ordered - baseline, span=span)
