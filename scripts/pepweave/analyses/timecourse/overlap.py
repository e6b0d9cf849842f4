"""On which samples groups are compared when they were not sampled at the same times."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError, quoted
from pepweave.models.design.series import Series


def common_times(course: Series, groups: Sequence[str]) -> Floats | None:
    """The times that all of `groups` have. None if these are one, or fewer than half of the sparsest group's."""
    each = [np.unique(course.times[course.in_groups([name])]) for name in groups]
    common = reduce(np.intersect1d, each)
    return common if len(common) >= max(2, min(map(len, each)) / 2) else None


def compared_samples(course: Series, groups: Sequence[str]) -> Ints:
    """The samples to compare the groups on: those at the common times, or else all.

    No spline fits a real curve exactly. At the same times it misses every group alike, and at others the misses
    would pass for a difference between the groups.
    """
    if (common := common_times(course, groups)) is not None:
        return np.flatnonzero(course.in_groups(groups) & np.isin(course.times, common))
    each = [np.unique(course.times[course.in_groups([name])]) for name in groups]
    start, end = max(times[0] for times in each), min(times[-1] for times in each)
    if any(((start <= times) & (times <= end)).sum() < 2 for times in each):
        raise InputError(
            f"the groups {quoted(groups)} were sampled over different stretches of time, so their curves cannot be "
            "compared. Name other groups in `comparisons`, or give each an analysis of its own with `subset`."
        )
    return np.flatnonzero(course.in_groups(groups))
