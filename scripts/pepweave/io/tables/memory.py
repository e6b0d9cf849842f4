"""Tables whose rows are in memory: a worksheet, or one section of a text file."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from pepweave.io.tables import limits
from pepweave.io.tables.headers import extent
from pepweave.io.tables.layout import too_long, too_short
from pepweave.io.tables.records import Row
from pepweave.io.tables.table import RawBatch, Table, fitted


class MemoryTable(Table):
    """A table held in memory. Its rows are at least as long as `columns`, and hold text or a worksheet's values."""

    def __init__(
        self, path: Path, columns: Sequence[str], rows: Sequence[Sequence[Any]], lines: list[int], **options: Any
    ) -> None:
        super().__init__(path, columns, **options)
        self._rows = rows
        self._lines = lines

    def sample(self, rows: int = 200) -> list[list[str]]:
        return [[as_text(cell) for cell in row[: len(self.columns)]] for row in self._rows[:rows]]

    def _raw_batches(self, text: Sequence[int], numbers: Sequence[int]) -> Iterator[RawBatch]:
        step = max(1, limits.BATCH_CELLS // max(1, len(text) + len(numbers)))
        for start in range(0, len(self._rows), step):
            rows = self._rows[start : start + step]
            raw = RawBatch({}, {}, self._lines[start : start + step])
            for position in text:
                raw.text[position] = pa.array([as_text(row[position]) for row in rows], pa.string())
            for position in numbers:
                cells = [row[position] for row in rows]
                raw.stored[position] = np.array([cell if _is_number(cell) else np.nan for cell in cells], float)
                spelled = ["" if _is_number(cell) else as_text(cell) for cell in cells]
                raw.numbers[position] = pa.array(spelled, pa.string())
            yield raw


def table_from_rows(
    path: str | Path,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    line_numbers: Iterable[int],
    *,
    decimal: str | None = None,
) -> Table:
    """A table from cells that the caller has split. Short rows are refused: pad them where the format allows them."""
    columns = [name.strip() for name in header]
    kept, lines = [], []
    for line, cells in zip(line_numbers, rows, strict=True):
        row = Row(line, [cell.strip() for cell in cells])
        if not any(row.cells):
            continue
        if len(row.cells) < extent(columns) or extent(row.cells) > len(columns):
            error = (too_short if len(row.cells) < len(columns) else too_long)(row, len(columns))
            raise error.located(file=path)
        kept.append(fitted(row.cells, len(columns)))
        lines.append(line)
    return MemoryTable(Path(path), columns, kept, lines, decimal=decimal)


def as_text(cell: object) -> str:
    """A worksheet's value as its user sees it."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)


def _is_number(cell: object) -> bool:
    return type(cell) in (float, int)
