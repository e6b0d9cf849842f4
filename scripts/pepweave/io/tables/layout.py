"""How the rows of delimited text line up with its header, and which uneven rows are harmless."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median_low

from pepweave.errors import InputError
from pepweave.io.tables.headers import extent, usual_length
from pepweave.io.tables.numbers import MISSING
from pepweave.io.tables.records import Row

_DIGITS = re.compile(r"[-\u2212]?\d(?:[\d.,'\s]|[eE][-+]?\d)*")


@dataclass(frozen=True)
class TextLayout:
    columns: list[str]
    header: list[str]  # as in the file: it may lack a cell for R's row names, or have trailing empty ones
    length: int  # cells in an ordinary row, counting those after trailing delimiters
    has_row_names: bool

    @classmethod
    def of(cls, header: Row, body: Sequence[Row], *, delimiter: str, header_is_quoted: bool) -> "TextLayout":
        body = [row for row in body if row.cells != header.cells]
        has_row_names = _has_row_names(header, body, commas_may_be_decimal=delimiter == "," and not header_is_quoted)
        names = [""] * has_row_names + header.cells
        width = min(len(names), max([extent(names), *(extent(row.cells) for row in body)]))
        return cls(names[:width], header.cells, max(width, usual_length(body or [header])), has_row_names)

    @property
    def room(self) -> int:
        """The number of cells that have a header cell above them, even an empty one."""
        return len(self.header) + self.has_row_names

    def repeats_header(self, row: Row) -> bool:
        return repeats_header(row, self.header)

    def check_long_rows(self, rows: Sequence[Row]) -> None:
        """Refuse rows with too many cells.

        A surplus delimiter at the end of a row is harmless, but one inside it would shift its cells.
        """
        long_rows = [row for row in rows if len(row.cells) > min(self.length, self.room)]
        if not long_rows:
            return
        last = len(self.columns) - 1
        may_be_shifted = any(len(row.cells) == self.length and not row.cells[last] for row in rows)
        for row in long_rows:
            if any(row.cells[self.room :]) or (may_be_shifted and len(row.cells) > max(self.length, self.room)):
                raise too_long(row, len(self.columns))

    def is_trimmed(self, rows: Iterable[Row]) -> bool:
        """Whether the writer plainly left off the empty cells at the end of every row."""
        width = len(self.columns)
        total = short = previous = 0
        for row in rows:
            length = len(row.cells)
            if not row.cells[-1]:
                return False
            total += 1
            if length < width:
                is_second_half = previous + length == width + 1  # of a row that a stray line break cut in two
                short += -1 if is_second_half else 1
                previous = 0 if is_second_half else length
            else:
                previous = 0
        return short >= max(2, total / 100)


def repeats_header(row: Row, header: list[str]) -> bool:
    """Whether a row repeats the header, as in files that were joined end to end."""
    end = extent(header)
    if end < 2 or header[end - 1] not in row.cells:
        return False
    if row.cells[:end] == header[:end]:
        return True
    if set(row.cells) >= set(header[:end]):
        problem = "the header is repeated with its columns in other places. Give the joined tables as separate files."
        raise InputError(problem, place=f"line {row.line}")
    return False


def check_preamble(rows: Sequence[Row], header: int, *, unit: str) -> None:
    """Refuse rows of data above the header, as after sorting a sheet with its header. They must not pass for titles."""
    body = rows[header + 1 : header + 21]
    if not header or not body:
        return
    first = next(position for position, name in enumerate(rows[header].cells) if name)
    fullness = median_low(len(_contents(row)) for row in body)
    known = {content for row in body for content in _contents(row).items()}
    for row in rows[:header]:
        contents = _contents(row)
        is_full = len(contents) >= max(2, 0.75 * fullness) and not contents.get(first, "#").startswith("#")
        if is_full and 2 * len(known.intersection(contents.items())) >= len(contents) - 1:
            raise InputError(
                f"this row looks like data, but the header comes later, at {rows[header].line}. "
                'Move the header to the top, or start the row with "#" if it is a comment.',
                place=f"{unit} {row.line}",
            )


def _contents(row: Row) -> dict[int, str]:
    """The cells that hold something, with all numbers made alike."""
    cells = ((position, cell) for position, cell in enumerate(row.cells) if cell not in MISSING)
    return {position: _DIGITS.sub("0", cell) for position, cell in cells}


def too_long(row: Row, width: int) -> InputError:
    return InputError(
        f"the row has {len(row.cells)} cells, but the header has {width}. "
        "Name every column, and put quotes around any cell that holds the delimiter.",
        place=f"line {row.line}",
    )


def too_short(row: Row, width: int) -> InputError:
    return InputError(
        f"the row has {len(row.cells)} of the header's {width} cells. "
        "If the file was cut short, copy or export it again; else complete or remove the row.",
        place=f"line {row.line}",
    )


def _has_row_names(header: Row, body: Sequence[Row], *, commas_may_be_decimal: bool) -> bool:
    """Whether the rows start with row names.

    R's `write.table` starts each row with a unique name, for which the header has no cell.
    """
    if not body or not header.cells[-1] or usual_length(body) != len(header.cells) + 1:
        return False
    names = [row.cells[0] for row in body]
    counts_rows = names == [str(number + 1) for number in range(len(body))]
    if not any(row.cells[-1] for row in body):
        if counts_rows:
            raise InputError(
                "the rows have one cell more than the header: either row numbers from R at the start, or a delimiter "
                "at the end. Save with `row.names = FALSE`, or remove the last delimiter.",
                place=f"line {body[0].line}",
            )
        return False
    return all(names) and len(set(names)) == len(names) and (counts_rows or not commas_may_be_decimal)
