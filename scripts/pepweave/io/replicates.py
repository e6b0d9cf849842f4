"""Merging the log2 columns of one sample: its fractions, then its technical replicates."""

import numpy as np

from pepweave.arrays import Floats, mean_observed, median_observed

_ROUNDS = 20
_SETTLED = 1e-12


def sum_fractions(values: Floats) -> Floats:
    """The log2 of the summed intensities over the last axis, missing only where all are."""
    if values.shape[-1] == 1:
        return values[..., 0]
    total = np.nansum(np.exp2(values), axis=-1)
    return np.log2(np.where(total > 0, total, np.nan))


def average_replicates(values: Floats) -> Floats:
    """Features x channels x replicates to features x channels, as a mean of the log2 values.

    Replicates are levelled first, or a gap in the weaker injection would read as a rise. The channels of a plex also
    share each feature's level in a run, which is taken out for the same reason.
    """
    if values.shape[2] == 1:
        return values[:, :, 0]
    compared = np.where((~np.isnan(values)).sum(axis=2, keepdims=True) > 1, values, np.nan)
    shifts = np.zeros(values.shape[1:])
    for _ in range(_ROUNDS):
        before = shifts
        shifts = _centred(median_observed(compared - mean_observed(compared - shifts)[..., None], axis=0))
        if np.abs(shifts - before).max() < _SETTLED:
            break
    values = values - shifts
    levels = np.zeros((len(values), 1, values.shape[2]))
    for _ in range(_ROUNDS if values.shape[1] > 1 else 0):
        levels = _centred(mean_observed(values - mean_observed(values - levels)[..., None], axis=1))[:, None]
    return mean_observed(values - levels)


def _centred(effects: Floats) -> Floats:
    return np.nan_to_num(effects - mean_observed(effects)[..., None])
