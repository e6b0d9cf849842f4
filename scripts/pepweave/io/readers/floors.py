"""Finds gaps that were filled with a constant, such as 1, before the table came to us."""

import numpy as np

from pepweave.arrays import Bools, Floats

_FEWEST_COUNTS = 10
_MOST_JUDGED = 100_000
_NEIGHBOURS = 10  # the distinct values above a floor with which it is compared
_PILE = 8  # a floor among the measurements is this many times as frequent as any of its neighbours
_REPEATS, _APART = 3, 3.0  # or it is there this often, and this many log2 below all measurements
_FAR_APART = 6.5  # a single cell needs a hundredfold distance, and another sign
_MOST_SUMMED = 64  # the rows of a feature may have been summed, and their floors with them


def looks_counted(logs: Floats) -> bool:
    """Whether these are the log2 of counts: whole numbers, many of them small.

    Intensities may be whole numbers too, but even their lowest tenth is far above a handful.
    """
    logs = logs[:: 1 + logs.size // _MOST_JUDGED]
    amounts = np.exp2(logs[~np.isnan(logs)])
    if len(amounts) < _FEWEST_COUNTS:
        return False
    low, middle = np.quantile(amounts, [0.1, 0.5])
    whole = np.isclose(amounts, np.round(amounts), rtol=1e-6, atol=0)
    return bool(whole.mean() >= 0.9 and round(low) <= 10 and middle <= 100)


def floor_cells(logs: Floats) -> Bools | None:
    """The cells of a log2 table that hold a floor, or None if it has none.

    The floor is one constant, or one for each column, as it is after the filled table was normalized.
    """
    lows = np.fmin.reduce(logs, axis=0, initial=np.inf)
    lowest = lows.min(initial=np.inf)
    repeats = np.count_nonzero(logs == lows, axis=0)
    is_suspect = lowest == 0 or repeats[lows == lowest].sum() >= _REPEATS
    top = _top_of_floor(logs, lowest, expected=lowest == 0) if is_suspect else None
    if top is not None and not (logs[:, lows <= top] > top).any():  # these columns hold something else, such as scores
        top = None
    if top is not None and (repeats[lows > top] < _REPEATS).all():
        return logs <= top
    if lowest < 0 and _has_ones_in_its_tail(logs):
        return logs == 0
    tops = np.full(len(lows), np.nan if top is None else top)
    # Columns that repeat their lowest value go first: once one has a floor, the others are expected to.
    for column in np.argsort(-repeats, kind="stable"):
        expected = not np.isnan(tops).all()
        if repeats[column] < _REPEATS and not expected:
            break
        if (own := _top_of_floor(logs[:, column], lows[column], expected=expected)) is not None:
            tops[column] = np.fmax(tops[column], own)
    return None if np.isnan(tops).all() else logs <= tops


def _top_of_floor(logs: Floats, floor: float, *, expected: bool) -> float | None:
    """The largest value that stands for a gap, if the lowest value does."""
    above = logs[logs > floor]
    values, counts = _lowest(above)
    if len(values) < _NEIGHBOURS or looks_counted(above) or looks_counted(above - floor):
        return None
    repeats = np.count_nonzero(logs == floor)
    multiples = np.exp2(np.minimum(values - floor, _FAR_APART))
    sums = int(np.argmin(np.isclose(multiples, multiples.round(), rtol=1e-9) & (multiples <= _MOST_SUMMED)))
    top = values[sums - 1] if sums else floor
    distance = values[sums] - top
    if (repeats >= _REPEATS and distance >= _APART) or (expected and distance >= _FAR_APART):
        return float(top)
    return floor if repeats >= _PILE * counts[:_NEIGHBOURS].max() else None


def _has_ones_in_its_tail(logs: Floats) -> bool:
    """Whether intensities have a pile at 1, with only a few stray values below it."""
    if (ones := np.count_nonzero(logs == 0)) < _PILE:
        return False
    others = logs[(logs != 0) & ~np.isnan(logs)]
    counts = _lowest(others[others > 0])[1]
    if len(counts) < _NEIGHBOURS or ones < _PILE * counts[:_NEIGHBOURS].max():
        return False
    return bool(np.mean(others < 0) < 0.01 and np.median(others) > _FAR_APART)


def _lowest(values: Floats) -> tuple[Floats, np.ndarray]:
    """The distinct values at the low end, and how often each occurs."""
    if len(values) > _MOST_JUDGED:
        values = np.partition(values, _MOST_JUDGED)[:_MOST_JUDGED]
    return np.unique(values, return_counts=True)
