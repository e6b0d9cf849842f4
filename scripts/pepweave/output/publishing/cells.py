"""A result table as typed cells. Text is taken for a number only where it is spelled as our tables spell numbers."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from pepweave.io.storage.files import TEXT_COLUMNS
from pepweave.io.storage.results import NAME_COLUMNS

MOST_ROWS, MOST_COLUMNS = 1_048_575, 16_384  # Excel's, below a header
_FLAGS = {"true": True, "false": False}
_NOT_IN_EXCEL = ("inf", "-inf", "nan")
_NAMES_BEFORE_SAMPLES = 3

Cell = str | float | bool | None


@dataclass(frozen=True)
class Column:
    name: str
    cells: Sequence[Cell]
    is_text: bool


def read_columns(path: str | Path, *, most_cells: int, by_sample: bool = False) -> list[Column] | None:
    """Read a result table as typed columns.

    None for a table that is too large, which is not read to its end. With `by_sample`, headers are samples.
    """
    csv.field_size_limit(2**31 - 1)
    with Path(path).open(encoding="utf-8", newline="") as file:
        lines = csv.reader(file, delimiter="\t")
        header = next(lines)
        most_rows = min(MOST_ROWS, most_cells // len(header))
        if len(header) > MOST_COLUMNS or len(rows := list(islice(lines, most_rows + 1))) > most_rows:
            return None
    columns = []
    for at, (name, *texts) in enumerate(zip(header, *rows, strict=True)):
        holds_names = at < _NAMES_BEFORE_SAMPLES if by_sample else name in (*TEXT_COLUMNS, *NAME_COLUMNS)
        values = None if holds_names else _values(texts, any_spelling=by_sample)
        columns.append(Column(name, values or [text or None for text in texts], is_text=values is None))
    return columns


def _values(texts: Sequence[str], *, any_spelling: bool) -> list[Cell] | None:
    """Convert a column's cells.

    A sample's column is known to hold numbers, which spares the slow check of their spelling.
    """
    if all(not text or text in _FLAGS for text in texts):
        return [_FLAGS.get(text) for text in texts]
    number = float if any_spelling else _spelled_number
    try:
        return [(text if text in _NOT_IN_EXCEL else number(text)) if text else None for text in texts]
    except ValueError:
        return None


def _spelled_number(text: str) -> float:
    value = float(text)
    if format(value, ".12g") != text and repr(value) != text:
        raise ValueError(text)
    return value
