"""Samples that lie much farther from what the design predicts than the others do."""

from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Floats, Ints, divide, median_observed
from pepweave.assessment.qc.fitting import filled, residual_maker, residuals

_TIMES_AS_FAR = 1.8
_ROBUST_SDS = 4  # among samples that differ widely in their distances, as patients do
_FEWEST_VALUES, _MOST_OUTLIERS = 30, 10


@dataclass(frozen=True)
class Outlier:
    sample: int
    times: float  # its distance over a typical sample's
    twin: int | None  # the only sample that it can be compared with, which may be the faulty one


def find_outliers(values: Floats, design: Floats, *, conditions: Ints) -> list[Outlier]:
    """Find outlying samples. The farthest is judged against a fit without it, and so on until one passes."""
    kept, found = np.arange(len(design)), []
    for _ in range(min(max(1, len(design) // 4), _MOST_OUTLIERS)):
        distances = _distances(values[:, kept], design[kept])
        if np.isnan(distances).all():
            break
        worst, twin = _worst(distances, values[:, kept], design[kept])
        rest = np.delete(kept, worst)
        others = _distances(values[:, rest], design[rest])
        known = others > 1e-9
        if known.sum() < 2:
            break
        peers = others[known & (conditions[rest] == conditions[kept[worst]])]
        typical = max(np.median(others[known]), np.median(peers) if len(peers) > 1 else 0)
        spread = 1.4826 * np.median(np.abs(np.log(others[known] / np.median(others[known]))))
        times = float(distances[worst] / typical)
        if times < max(_TIMES_AS_FAR, np.exp(_ROBUST_SDS * spread)):
            break
        found.append(Outlier(int(kept[worst]), times, None if twin is None else int(kept[twin])))
        kept = rest
    return found


def _distances(values: Floats, design: Floats) -> Floats:
    """Each sample's median absolute residual, scaled for its leverage. NaN for one that has no replicate."""
    room = np.diag(residual_maker(design))
    sizes = np.abs(residuals(values, design))
    usable = (room > 1e-6) & ((~np.isnan(sizes)).sum(axis=0) >= _FEWEST_VALUES)
    return divide(median_observed(sizes, axis=0), np.sqrt(np.where(usable, room, 0)))


def _worst(distances: Floats, values: Floats, design: Floats) -> tuple[int, int | None]:
    """Pick the farthest sample.

    The two of a pair have the same residuals: take the one farther from the whole study.
    """
    worst, maker = int(np.nanargmax(distances)), residual_maker(design)
    room = np.diag(maker)
    tied = np.flatnonzero((room > 1e-6) & (maker[worst] ** 2 > 0.999 * room[worst] * room))
    if len(tied) != 2:
        return worst, None
    whole = filled(values, design)
    away = np.abs(whole[:, tied] - np.median(whole, axis=1, keepdims=True)).mean(axis=0)
    return int(tied[away.argmax()]), int(tied[away.argmin()])
