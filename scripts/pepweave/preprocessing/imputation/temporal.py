"""Fill a time series from its neighbouring times, or else from the other replicates (Du et al. 2008, Eqs. 4 to 7)."""

from typing import Literal

import numpy as np

from pepweave.arrays import Floats, median_observed
from pepweave.matrix import Matrix
from pepweave.models.design.grid import cell_means, fill_gaps
from pepweave.models.design.series import Series
from pepweave.typedefs import SampleTimes

Interpolation = Literal["time", "average"]


def impute(
    matrix: Matrix,
    *,
    series: SampleTimes,
    interpolation: Interpolation = "time",
    cluster_radius: float = 1.0,
    min_cluster: int = 2,
) -> Matrix:
    """Fill the gaps of each time series.

    Means and medians are of intensities, as in the paper. Groups lend each other nothing.
    """
    listed = np.flatnonzero([name in series for name in matrix.sample_names])
    course = Series.of(matrix.samples["sample"].iloc[listed].tolist(), series)
    values = matrix.values.copy()
    for group in range(len(course.group_names)):
        columns, own = listed[course.groups == group], course.take(course.groups == group)
        times, time = np.unique(own.times, return_inverse=True)
        replicate = np.unique(own.replicates, return_inverse=True)[1]
        measured = cell_means(np.exp2(values[:, columns]), replicate, time)
        medians = _cluster_medians(measured, radius=cluster_radius, fewest=min_cluster)
        for each in range(measured.shape[1]):
            filled = _fill_series(measured[:, each], medians, times, interpolation)
            here = columns[replicate == each]
            given = values[:, here]
            values[:, here] = np.where(np.isnan(given), np.log2(filled[:, time[replicate == each]]), given)
    gaps, left = np.isnan(matrix.values).sum(), np.isnan(values).sum()
    if not gaps:
        return matrix
    return matrix.with_values(values).noting(
        f"{gaps - left:,} of {gaps:,} gaps were filled from neighbouring times or from other replicates."
    )


def _cluster_medians(cells: Floats, *, radius: float, fewest: int) -> Floats:
    """Features x times: the median of the replicates without outliers, where most of them lie close together."""
    medians = np.empty((len(cells), cells.shape[2]))
    for time in range(cells.shape[2]):
        logs = np.log2(cells[:, :, time])
        close = np.abs(logs - median_observed(logs)[:, None]) <= radius + 1e-9
        size = close.sum(axis=1)
        clustered = (size >= fewest) & (2 * size > (~np.isnan(logs)).sum(axis=1))
        medians[:, time] = np.where(clustered, median_observed(np.where(close, cells[:, :, time], np.nan)), np.nan)
    return medians


def _fill_series(measured: Floats, medians: Floats, times: Floats, interpolation: Interpolation) -> Floats:
    seen = ~np.isnan(measured)
    filled = np.where(seen, measured, medians)
    has_trend = 3 * seen.sum(axis=1) >= 2 * len(times)
    filled[has_trend] = fill_gaps(times, measured[has_trend], midway=interpolation == "average")
    return filled
