"""Brings quantities to log2, and never takes the logarithm of logarithms unnoticed."""

from collections.abc import Callable

import numpy as np

from pepweave.arrays import Bools, Floats
from pepweave.errors import InputError
from pepweave.io.readers.floors import floor_cells
from pepweave.matrix import Message

_TO_LOG2 = {"log2": 1.0, "log10": np.log2(10), "ln": np.log2(np.e)}
_LARGEST_USUAL_LOG = 50  # 2**50 is about 1e15, above any instrument's intensities
_LARGEST_LOG2 = 200
_NAME_SCALE = "set the dataset's `scale` to `log2`, `log10` or `ln`"


def to_log2(
    values: Floats,
    scale: str,
    *,
    native: str = "linear",
    ratios: Bools | None = None,
    judged: Bools | None = None,
    place: Callable[[int, int], str] | None = None,
) -> tuple[Floats, list[Message]]:
    """Rows x columns as log2, NaN where missing, and what to tell the user.

    `scale` is the setting and `native` the format's own. `ratios` marks the columns of ratios, and `judged` those that
    show whether the values are logarithms (by default all). `place` says where a row and column are in the file.
    """
    ratios = np.zeros(values.shape[1], dtype=bool) if ratios is None else ratios

    def refuse(cells: Bools, problem: str) -> None:
        if cells.any():
            row, column = divmod(int(cells.argmax()), values.shape[1])
            raise InputError(f"{values[row, column]:g} {problem}", place=place(row, column) if place else None)

    low, high = (each.reduce(values, axis=None, initial=1.0) for each in (np.fmin, np.fmax))
    if high == np.inf:
        refuse(np.isposinf(values) & ~ratios, "is not a quantity. Empty the cell if the value is missing.")
        values = np.where(np.isposinf(values), np.nan, values)  # a ratio to nothing
    used = native if scale == "auto" else scale
    if used != "linear":
        logs = np.where(np.isinf(values), np.nan, values) * _TO_LOG2[used]
        too_large = (np.abs(logs) > _LARGEST_LOG2) & (True if judged is None else judged)
        refuse(too_large, f"is too large to be on the {used} scale. If the values are linear, set `scale: linear`.")
        return logs, _notes_on_logs(logs, used)
    messages = []
    if low < 0 and scale == "auto":
        refuse(
            values < 0,
            f"is negative, which a linear quantity cannot be. If the values are logarithms, {_NAME_SCALE}. "
            "With `scale: linear`, negative values count as missing.",
        )
    elif low < 0:
        messages.append(Message("warning", f"Negative values count as missing: {(values < 0).sum():,} of them."))
    telling = ~ratios if judged is None else judged & ~ratios
    if scale == "auto" and looks_logged(values if telling.all() else values[:, telling]):
        raise InputError(
            f"the quantities look like logarithms: they are not whole numbers, and lie close together below "
            f"{_LARGEST_USUAL_LOG}. If they are, {_NAME_SCALE}; if not, set `scale: linear`."
        )
    logs = np.where(values > 0, values, np.nan)
    return np.log2(logs, out=logs), messages


def looks_logged(values: Floats) -> bool:
    """Whether values look like logarithms.

    Shares of a total and ratios are small too, but they lie around 1 or below it, or spread widely.
    """
    if np.fmax.reduce(values, axis=None, initial=0.0) > _LARGEST_USUAL_LOG:
        return False
    seen = values[values > 0]
    if not seen.size or np.mean(seen == np.round(seen)) > 0.5:
        return False
    low, middle, high = np.quantile(seen, [0.1, 0.5, 0.9])
    return bool(middle > 2 and high < 10 * low)


def _notes_on_logs(logs: Floats, scale: str) -> list[Message]:
    messages = [Message("info", f"The values were taken as logarithms ({scale}).")]
    if (zeros := np.count_nonzero(logs == 0)) > max(2, 0.01 * logs.size) and not _zero_is_floor(logs):
        text = (
            f"{zeros:,} values are exactly 0, which is a measurement on a log scale. If they are missing, empty them."
        )
        messages.append(Message("warning", text))
    return messages


def _zero_is_floor(logs: Floats) -> bool:
    """Whether the zeros are plainly gaps, which are emptied and reported once the export is read."""
    return (floors := floor_cells(logs)) is not None and bool(floors[logs == 0].all())
