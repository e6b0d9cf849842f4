"""Quick looks at pyarrow's string arrays, which spare the work on each cell where none is needed."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pepweave.arrays import Bools


def _offsets(cells: pa.StringArray) -> NDArray[np.int32]:
    return np.frombuffer(cells.buffers()[1], np.int32, len(cells) + 1, 4 * cells.offset)


def characters(cells: pa.StringArray) -> NDArray[np.int8]:
    """The bytes of all cells, without a copy. They are signed, so those beyond ASCII are negative."""
    if not len(cells) or cells.buffers()[2] is None:
        return np.empty(0, np.int8)
    offsets = _offsets(cells)
    return np.frombuffer(cells.buffers()[2], np.int8, offsets[-1] - offsets[0], offsets[0])


def stripped(cells: pa.StringArray) -> pa.StringArray:
    """Cells without the space around them, and empty instead of null."""
    if cells.null_count:
        cells = cells.fill_null("")
    return cells if characters(cells).min(initial=127) > ord(" ") else pc.utf8_trim_whitespace(cells)


def is_empty(cells: pa.StringArray) -> Bools:
    if not len(cells):
        return np.zeros(0, bool)
    offsets = _offsets(cells)
    return offsets[1:] == offsets[:-1]


def empty_as_null(cells: pa.StringArray) -> pa.StringArray:
    """The cells with null in place of empty. The result shares their memory."""
    if not (empty := is_empty(cells)).any():
        return cells
    valid = pa.py_buffer(np.packbits(~empty, bitorder="little"))
    return pa.StringArray.from_buffers(len(cells), pa.py_buffer(_offsets(cells)), cells.buffers()[2], valid)


def first_true(mask: pa.BooleanArray) -> int | None:
    return pc.index(mask, True).as_py() if mask.true_count else None
