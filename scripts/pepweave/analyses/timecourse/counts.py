"""The filter on observation counts across replicates and times."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pepweave.arrays import Bools
from pepweave.errors import InputError
from pepweave.matrix import Matrix
from pepweave.models.design.series import Series
from pepweave.preprocessing.filtering.selection import select, without_samples
from pepweave.typedefs import SampleTimes


def filter_series(
    matrix: Matrix,
    *,
    series: SampleTimes,
    without: Sequence[str] = (),
    min_replicates: float = 1,
    min_times: float = 0.5,
    **filters: Any,
) -> Matrix:
    """Keep features seen in `min_replicates` at `min_times` times, in some group. Numbers below 1 are shares."""
    matrix = without_samples(matrix, without)
    timed = matrix.samples["sample"].isin(list(series)).to_numpy()  # reference channels have no time
    course = Series.of(matrix.samples["sample"][timed].tolist(), series)
    kept = np.zeros(len(matrix.values), dtype=bool)
    for group in range(len(course.group_names)):
        own = course.groups == group
        counts, samples = observation_counts(matrix.observed[:, timed][:, own], course.times[own])
        covered = (counts >= np.minimum(_needed(min_replicates, samples), samples)).sum(axis=1)
        kept |= covered >= _needed(min_times, len(samples))
    if not kept.any():
        raise InputError(
            "no feature is seen in enough replicates at enough times. Lower `min_replicates` or `min_times`."
        )
    return select(matrix.drop_features(~kept, step="filter", reason="seen in too few replicates or times"), **filters)


def observation_counts(observed: Bools, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Count each feature's values at each time (features x ascending times), and the samples at each time."""
    at_time = pd.get_dummies(times).to_numpy(np.float32)
    return (observed @ at_time).astype(int), at_time.sum(axis=0).astype(int)


def _needed(setting: float, available: np.ndarray | int) -> np.ndarray:
    return np.maximum(np.ceil(setting * available - 1e-9) if setting < 1 else setting, 1)
