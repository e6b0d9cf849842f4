"""One group's values as rows x replicates x times, with the replicates' levels taken out."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, mean_observed
from pepweave.models.design.grid import cell_means, fill_gaps
from pepweave.models.design.series import Series

_RIDGE = 1e-7  # settles the levels of replicates that share no time


@dataclass(frozen=True)
class Courses:
    times: Floats
    replicates: Ints  # their codes in the series
    aligned: Floats  # rows x replicates x times
    levels: Floats  # rows x replicates: what was subtracted
    mean: Floats  # rows x times, centred

    @classmethod
    def of(cls, values: Floats, course: Series, group: int) -> Self:
        own = np.flatnonzero(course.groups == group)
        times, time_of = np.unique(course.times[own], return_inverse=True)
        replicates, replicate_of = np.unique(course.replicates[own], return_inverse=True)
        cube = cell_means(values[:, own], replicate_of, time_of)
        mean = _time_effects(cube)
        mean -= fill_gaps(times, mean).mean(axis=1, keepdims=True)
        levels = mean_observed(cube - mean[:, None])
        return cls(times, replicates, cube - levels[..., None], levels, mean)

    def spans(self) -> Bools:
        """Rows x replicates: whether a series has enough values to be clustered, which is at half of the times."""
        return np.asarray((~np.isnan(self.aligned)).sum(axis=2) >= max(2, len(self.times) / 2))


def _time_effects(cube: Floats) -> Floats:
    """Fit replicate + time by least squares. A plain mean would take a gap in a high replicate for a dip."""
    seen = (~np.isnan(cube)).astype(float)
    centred = np.nan_to_num(cube - mean_observed(mean_observed(cube))[:, None, None])
    shares, counts = seen / (seen.sum(axis=2, keepdims=True) + _RIDGE), seen.sum(axis=1)
    normal = np.maximum(counts, 1)[..., None] * np.eye(cube.shape[2]) - shares.mT @ seen
    target = centred.sum(axis=1)[..., None] - shares.mT @ centred.sum(axis=2, keepdims=True)
    return np.where(counts > 0, np.linalg.solve(normal, target)[..., 0], np.nan)
