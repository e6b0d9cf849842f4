"""Fill a time series from its neighbouring times, or else from the other replicates (Du et al. 2008, Eqs. 4 to 7)."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from pepweave.arrays import Floats, Ints, mean_observed, median_observed
from pepweave.design.series import Series
from pepweave.matrix import Matrix

Interpolation = Literal["time", "average"]


def impute(
    matrix: Matrix,
    *,
    series: Mapping[str, Sequence[Any]],
    interpolation: Interpolation = "time",
    cluster_radius: float = 1.0,
    min_cluster: int = 2,
) -> Matrix:
    """Means and medians are of intensities, as in the paper. Groups lend each other nothing."""
    listed = np.flatnonzero([name in series for name in matrix.sample_names])
    course = Series.of(matrix.samples["sample"].iloc[listed].tolist(), series)
    values = matrix.values.copy()
    for group in range(len(course.group_names)):
        columns, own = listed[course.groups == group], course.take(course.groups == group)
        times, time = np.unique(own.times, return_inverse=True)
        replicate = np.unique(own.replicates, return_inverse=True)[1]
        measured = _cells(np.exp2(values[:, columns]), replicate, time)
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


def _cells(intensities: Floats, replicate: Ints, time: Ints) -> Floats:
    """Features x replicates x times: the mean of a cell's samples, and NaN where it has none."""
    cells = np.full((len(intensities), replicate.max() + 1, time.max() + 1), np.nan)
    for row, column in set(zip(replicate, time, strict=True)):
        cells[:, row, column] = mean_observed(intensities[:, (replicate == row) & (time == column)])
    return cells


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
    filled[has_trend] = _from_neighbours(measured[has_trend], times, interpolation)
    return filled


def _from_neighbours(measured: Floats, times: Floats, interpolation: Interpolation) -> Floats:
    seen, count = ~np.isnan(measured), len(times)
    before = np.maximum.accumulate(np.where(seen, np.arange(count), -1), axis=1)
    after = np.minimum.accumulate(np.where(seen, np.arange(count), count)[:, ::-1], axis=1)[:, ::-1]
    # At either end the one neighbour stands on both sides (Eqs. 6 and 7).
    before, after = np.where(before < 0, after, before), np.where(after == count, before, after)
    width = np.where(after > before, times[after] - times[before], np.inf)
    share = (times - times[before]) / width if interpolation == "time" else 0.5
    return (1 - share) * np.take_along_axis(measured, before, 1) + share * np.take_along_axis(measured, after, 1)
