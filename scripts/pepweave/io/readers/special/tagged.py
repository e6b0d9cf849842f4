"""Text that holds several tables, in which each line's first cell tells what the line is."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from pepweave.errors import InputError
from pepweave.io.readers.export import ReadOptions
from pepweave.io.tables import Table, table_from_rows, text_lines
from pepweave.io.tables.records import Row

_TAG = re.compile(r'\s*"?[A-Z&]{1,3}"?\s*?([\t;,])')
_TOP_LINES = 30


def tagged_lines(path: str | Path, options: ReadOptions, notes: list[str]) -> Iterator[Row]:
    """The lines that are not empty. A spreadsheet may have changed their delimiter and put cells in quotes."""
    for number, line in enumerate(text_lines(path, encoding=options.encoding, notes=notes), 1):
        delimiter = tag[1] if (tag := _TAG.match(line)) else "\t"
        cells = line.split(delimiter)
        if '"' in line and delimiter == "\t":
            cells = [cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell for cell in cells]
        elif '"' in line:
            try:
                cells = next(csv.reader([line], delimiter=delimiter))
            except csv.Error:
                problem = "the quotes do not match. Export the file again."
                raise InputError(problem, file=path, place=f"line {number}") from None
        if any(cells := [cell.strip() for cell in cells]):
            yield Row(number, cells)


def first_lines(path: str | Path, options: ReadOptions) -> list[Row]:
    return list(islice(tagged_lines(path, options, []), _TOP_LINES))


def section_table(path: str | Path, header: Row, rows: Sequence[Row], options: ReadOptions) -> Table:
    cells, lines = (row.cells for row in rows), (row.line for row in rows)
    return table_from_rows(path, header.cells, cells, lines, decimal=options.decimal)


def misplaced(path: str | Path, row: Row, problem: str) -> InputError:
    return InputError(f"{problem} The file is damaged: export it again.", file=path, place=f"line {row.line}")
