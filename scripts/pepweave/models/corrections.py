"""Corrections for multiple testing."""

from collections.abc import Callable
from functools import cache

import numpy as np

from pepweave.arrays import Floats
from pepweave.errors import InputError, suggest

CUTS = 0.05 + 0.05 * np.arange(19)
SMOOTHER_DF = 3
FEWEST_FOR_NULL_SHARE = 200  # with fewer, under ten null p-values are expected beyond the last cut


def adjust(p: Floats, method: str) -> Floats:
    """Correct p-values for multiple testing.

    Parameters
    ----------
    p
        The p-values. NaN stays NaN and does not count as a test.
    method
        `bh` (Benjamini and Hochberg), `qvalue` (Storey), `bonferroni` or `none`.

    Returns
    -------
    The adjusted p-values, in the same order.

    Examples
    --------
    >>> adjust(np.array([0.01, 0.04, np.nan]), "bh").tolist()
    [0.02, 0.04, nan]
    """
    if method not in METHODS:
        raise InputError(f'"{method}" is not a correction. {suggest(method, METHODS)}')
    adjusted = np.array(p, float)
    tested = ~np.isnan(adjusted)
    adjusted[tested] = METHODS[method](adjusted[tested])
    return adjusted


def null_share(p: Floats) -> float:
    """The share of true null hypotheses (Storey and Tibshirani 2003, remark B).

    It is 1, which makes q-values equal Benjamini and Hochberg's, when the p-values are too few, stop short of the
    last cut, or give no positive estimate.
    """
    ordered = np.sort(p[~np.isnan(p)])
    if len(ordered) < FEWEST_FOR_NULL_SHARE or ordered[-1] < CUTS[-1]:
        return 1.0
    beyond = 1 - np.searchsorted(ordered, CUTS) / len(ordered)
    share = float(_smoother_at_last_cut() @ (beyond / (1 - CUTS)))
    return share if 0 < share < 1 else 1.0


@cache
def _smoother_at_last_cut() -> Floats:
    """The last row of the hat matrix (I + a K)^-1 of a cubic smoothing spline, with a set by its trace."""
    second_differences = np.diff(np.eye(len(CUTS)), 2, axis=0)
    inner = len(second_differences)
    overlaps = (4 * np.eye(inner) + np.eye(inner, k=1) + np.eye(inner, k=-1)) / 6
    roughness, shapes = np.linalg.eigh(second_differences.T @ np.linalg.solve(overlaps, second_differences))
    low, high = 0.0, 1e6
    for _ in range(70):  # bisection, which spares every job the import of scipy.optimize
        penalty = (low + high) / 2
        shrink = 1 / (1 + penalty * roughness)
        low, high = (penalty, high) if shrink.sum() > SMOOTHER_DF else (low, penalty)
    return shapes @ (shrink * shapes[-1])


def _benjamini_hochberg(p: Floats) -> Floats:
    descending = np.argsort(p)[::-1]
    adjusted = np.empty(len(p))
    adjusted[descending] = np.minimum.accumulate(p[descending] * (len(p) / np.arange(len(p), 0, -1)))
    return adjusted


METHODS: dict[str, Callable[[Floats], Floats]] = {
    "none": lambda p: p,
    "bh": _benjamini_hochberg,
    "qvalue": lambda p: null_share(p) * _benjamini_hochberg(p),
    "bonferroni": lambda p: np.minimum(p * len(p), 1.0),
}
