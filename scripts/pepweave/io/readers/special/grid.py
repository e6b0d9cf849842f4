"""Files that are a block of numbers with descriptions above it and beside it, as text or as a worksheet."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pepweave.arrays import Floats
from pepweave.errors import InputError
from pepweave.io.readers.export import ReadOptions
from pepweave.io.tables import limits, text_lines
from pepweave.io.tables.headers import DELIMITERS, IsHeader, extent
from pepweave.io.tables.layout import too_long, too_short
from pepweave.io.tables.numbers import BadCell, check_decimal, evidence, to_floats, undecided
from pepweave.io.tables.records import Row, Splitter
from pepweave.io.tables.sources import TableFile

_FIRST_LOOK = 20_000  # cells, within which nearly every file proves its decimal mark


def grid_rows(path: str | Path, options: ReadOptions, notes: list[str], *, is_key: IsHeader) -> Iterator[Row]:
    """The rows that are not empty. `is_key` knows a row near the top, which shows the delimiter or the worksheet."""
    source = TableFile(path)
    if source.kind == "workbook":
        from pepweave.io.tables.workbook import worksheet_rows

        return iter(worksheet_rows(source, is_key, worksheet=options.worksheet, notes=notes))
    text = "\n".join(text_lines(path, encoding=options.encoding, notes=notes)) + "\n"

    def shows_key(delimiter: str) -> bool:
        return any(is_key(row.cells) for row in islice(Splitter(delimiter).rows(text, line=1), limits.TOP_ROWS))

    return Splitter(next(filter(shows_key, DELIMITERS), "\t")).rows(text, line=1)


class Numbers:
    """Gathers the block of numbers row by row, and converts it at once: it can be 10,000 columns wide."""

    def __init__(self, positions: Sequence[int], names: Sequence[str], *, width: int) -> None:
        self._positions, self._names, self._width = positions, names, width
        self._rows: list[pa.StringArray] = []
        self._lines: list[int] = []

    def add(self, row: Row) -> None:
        if len(row.cells) <= self._positions[-1]:
            raise too_short(row, self._width)
        if extent(row.cells) > self._width:
            raise too_long(row, self._width)
        self._rows.append(pa.array([row.cells[position] for position in self._positions], pa.string()))
        self._lines.append(row.line)

    def place(self, row: int, column: int) -> str:
        return f'line {self._lines[row]}, column "{self._names[column]}"'

    def values(self, decimal: str | None, *, missing: Sequence[str] = ()) -> Floats:
        """Rows x positions. `missing` holds the format's own spellings of a gap, in lower case."""
        check_decimal(decimal)
        if not self._rows:
            raise InputError("the table has a header but no rows. Export it again.")
        cells = pa.concat_arrays(self._rows)
        if missing:
            cells = pc.if_else(pc.is_in(pc.ascii_lower(cells), pa.array(missing)), "", cells)
        try:
            values = to_floats(cells, _decimal_mark(cells, decimal))
        except BadCell as error:
            raise InputError(error.problem, place=self.place(*divmod(error.row, len(self._positions)))) from None
        return np.reshape(values, (len(self._rows), len(self._positions)))


def rows_until(rows: Iterator[Row], is_last: Callable[[list[str]], bool], *, lacking: str) -> list[Row]:
    """The rows up to and with the first that `is_last` accepts. `lacking` is the complaint if there is none."""
    taken = []
    for row in islice(rows, 10 * limits.TOP_ROWS):
        taken.append(row)
        if is_last(row.cells):
            return taken
    raise InputError(f"{lacking} Give the file as it was exported.")


def _decimal_mark(cells: pa.StringArray, decimal: str | None) -> str:
    found = evidence(cells[:_FIRST_LOOK])
    if not found.proven:
        found = evidence(cells)
    if found.proven:
        return min(found.proven, key=found.proven.__getitem__)
    if decimal is None and "," in found.ambiguous and found.text is None:
        raise undecided(cells, found.ambiguous[","])
    return decimal or "."
