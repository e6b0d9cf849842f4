"""Refuse data in which nothing varies, where every analysis would take rounding error for a result."""

import numpy as np

from pepweave.arrays import Floats, mean_observed
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix

FEWEST_ROWS = 3  # one or two may be flat by chance, and get a note of their own
_ROUNDING = 0.005  # log2: more than an export's rounding, and far less than any instrument's noise
_FIRST_ROWS = 200  # real data show their noise within these
_CHECK_EXPORT = "Check that the export holds each sample's own measurements, and that the right columns are read."


def check_varies(matrix: Matrix) -> None:
    """Refuse data as they were read if nothing in them varies.

    For data as they were read. Copies count too, since they differ only by what normalization is there to remove.
    """
    if len(matrix.values) < FEWEST_ROWS or _has_noise(_measured(matrix, _FIRST_ROWS)):
        return
    values, samples = _measured(matrix), quoted(matrix.sample_names, most=3)
    if _spread(values) <= _ROUNDING:
        cause = f"every measured value is the same, in {samples}"
    elif _is_flat(values):
        cause = f"each feature has the same value in {samples}"
    elif _repeats(values) and _spare_cells_of_copies(values) > 1:
        cause = f"but for one factor each, {samples} are copies of one another"
    else:
        return
    raise InputError(f"nothing varies in these data: {cause}. {_CHECK_EXPORT}")


def check_still_varies(matrix: Matrix) -> None:
    """Refuse data that are about to be analysed if nothing varies. A normalization can remove more than a factor."""
    if is_constant(_measured(matrix, _FIRST_ROWS)) and is_constant(_measured(matrix)):
        raise nothing_left()


def nothing_left() -> InputError:
    return InputError(
        "nothing varies after filtering and normalization: each feature that is left has the same value in every "
        f"sample. {_CHECK_EXPORT} If so, loosen the filters or choose another `normalization`."
    )


def is_constant(values: Floats) -> bool:
    """Whether all values are equal, or each row's are. Too few values to tell are not."""
    return len(values) >= FEWEST_ROWS and (bool(_spread(values) <= _ROUNDING) or _is_flat(values))


def _measured(matrix: Matrix, rows: int | None = None) -> Floats:
    return np.where(matrix.observed[:rows], matrix.values[:rows], np.nan)


def _spread(values: Floats, axis: int | None = None) -> Floats:
    """The range, NaN where there is no value."""
    return np.fmax.reduce(values, axis, initial=np.nan) - np.fmin.reduce(values, axis, initial=np.nan)


def _repeats(values: Floats) -> bool:
    return bool(((~np.isnan(values)).sum(axis=1) > 1).sum() >= FEWEST_ROWS)


def _is_flat(values: Floats) -> bool:
    return _repeats(values) and not (_spread(values, 1) > _ROUNDING).any()


def _has_noise(values: Floats) -> bool:
    return _spare_cells_of_copies(values) < 0


def _spare_cells_of_copies(values: Floats) -> int:
    """The degrees of freedom left by a level for each row and a shift for each sample, or -1 if these do not fit.

    Shifts spread through shared rows, and start anew in a plex that shares none.
    """
    seen, shifts, starts = ~np.isnan(values), np.full(values.shape[1], np.nan), 0
    while (unknown := np.isnan(shifts)).any():
        levels = mean_observed(values - shifts)
        found = mean_observed(values[:, unknown] - levels[:, None], axis=0)
        if np.isnan(found).all():
            found[0], starts = 0, starts + 1
        shifts[unknown] = found
        if (_spread(values - shifts, 1) > _ROUNDING).any():
            return -1
    return int(seen.sum() - seen.any(axis=1).sum() - len(shifts) + starts)
