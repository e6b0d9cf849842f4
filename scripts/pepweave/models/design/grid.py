"""Time series laid out by replicate and time, and the lines across their gaps."""

import numpy as np

from pepweave.arrays import Floats, Ints, divide


def cell_means(values: Floats, replicate_of: Ints, time_of: Ints) -> Floats:
    """Rows x replicates x times: the mean of a cell's samples, and NaN where it has none."""
    total, count = np.zeros((2, len(values), replicate_of.max() + 1, time_of.max() + 1))
    for column, replicate, time in zip(values.T, replicate_of, time_of, strict=True):
        total[:, replicate, time] += np.nan_to_num(column)
        count[:, replicate, time] += ~np.isnan(column)
    return divide(total, count)


def fill_gaps(times: Floats, values: Floats, *, midway: bool = False) -> Floats:
    """Straight lines across the gaps, and the nearest value at the ends. The times, on the last axis, must ascend.

    With `midway`, a gap takes the mean of its two neighbours wherever it lies between them.
    """
    seen, place, last = ~np.isnan(values), np.arange(len(times)), len(times) - 1
    before = np.maximum.accumulate(np.where(seen, place, -1), axis=-1)
    after = np.minimum.accumulate(np.where(seen, place, last + 1)[..., ::-1], axis=-1)[..., ::-1]
    before, after = np.where(before < 0, after, before).clip(0, last), np.where(after > last, before, after).clip(0)
    left, right = (np.take_along_axis(values, side, axis=-1) for side in (before, after))
    share = 0.5 if midway else np.nan_to_num(divide(times - times[before], times[after] - times[before]))
    return left + (right - left) * share
