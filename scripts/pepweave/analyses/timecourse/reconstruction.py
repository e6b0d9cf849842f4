"""Scaling and continuous reconstruction of series (Du et al. 2008, Eqs. 8 to 11). Time is the last axis."""

import numpy as np

from pepweave.arrays import Floats, divide
from pepweave.models.design.grid import fill_gaps

MOST_STEPS = 2048


def scale(values: Floats) -> Floats:
    """Scale each row to the limits 0 and 1, over all its values (Eqs. 8 to 10). A constant row becomes 0.5."""
    axes = tuple(range(1, values.ndim))
    low, high = (extreme.reduce(values, axis=axes, keepdims=True) for extreme in (np.fmin, np.fmax))
    return np.where(high - low < 1e-9, values - low + 0.5, divide(values - low, high - low))


def even_grid(times: Floats) -> Floats:
    """The coarsest even grid that has every time on it, or else a fine one."""
    progress = (times - times.min()) / np.ptp(times)
    places = np.arange(1, MOST_STEPS + 1)[:, None] * progress
    fits = np.abs(places - places.round()).max(axis=1) < 1e-6
    return np.linspace(times.min(), times.max(), (fits.argmax() + 1 if fits.any() else MOST_STEPS) + 1)


def reconstruct(times: Floats, values: Floats, at: Floats) -> Floats:
    """Interpolate one series or many (Eq. 11), from two or more distinct times. NaN outside the span of its values."""
    order = np.argsort(times)
    times, values, at = np.asarray(times, float)[order], np.asarray(values, float)[..., order], np.asarray(at, float)
    first = np.where(np.isnan(values), np.inf, times).min(axis=-1, keepdims=True)
    last = np.where(np.isnan(values), -np.inf, times).max(axis=-1, keepdims=True)
    return np.where((first <= at) & (at <= last), fill_gaps(times, values) @ _weights(times, at), np.nan)


def _weights(times: Floats, at: Floats) -> Floats:
    """Each sample's weight at each of `at`.

    A truncated sinc sum rings. So the line through the end points is taken out, and the rest is mirrored about both
    ends for ever. The infinite sinc sum of that is a finite series of sines.
    """
    grid = even_grid(times)
    steps, progress = len(grid) - 1, (at - times[0]) / np.ptp(times)
    even = np.array([np.interp(grid, times, unit) for unit in np.eye(len(times))])
    start, climb = even[:, :1], even[:, -1:] - even[:, :1]
    waves, on_grid = np.pi * np.arange(1, steps), np.linspace(0, 1, steps + 1)
    strengths = (even - start - climb * on_grid) @ np.sin(np.outer(on_grid, waves)) * 2 / steps
    return start + climb * progress + strengths @ np.sin(np.outer(waves, progress))
