"""A pandas DataFrame as a table, so that it meets the same readers and checks as a file."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from pepweave.io.tables import limits
from pepweave.io.tables.headers import IsHeader, NoHeader
from pepweave.io.tables.memory import as_text
from pepweave.io.tables.table import RawBatch, Table


class NamedFrame(str):
    """Stands where a path would. Its text is what messages call the table."""

    frame: pd.DataFrame

    @classmethod
    def of(cls, frame: pd.DataFrame, name: str) -> Self:
        named = cls(name)
        # An index with a name, as `index_col` and `set_index` leave it, is a column like the others.
        levels = [level for level in frame.index.names if level is not None and level not in frame.columns]
        named.frame = frame.reset_index(levels) if levels else frame
        return named


class FrameTable(Table):
    def __init__(self, named: NamedFrame, *, is_header: IsHeader | None, decimal: str | None) -> None:
        columns = [as_text(name) for name in named.frame.columns]
        if is_header and not is_header(columns):
            raise NoHeader(columns)
        super().__init__(Path(named), columns, decimal=decimal, unit="row")
        self._frame = named.frame

    def sample(self, rows: int = 200) -> list[list[str]]:
        top = self._frame.head(rows)
        return [list(row) for row in zip(*(_texts(column).to_pylist() for _, column in top.items()), strict=True)]

    def _raw_batches(self, text: Sequence[int], numbers: Sequence[int]) -> Iterator[RawBatch]:
        step = max(1, limits.BATCH_CELLS // max(1, len(text) + len(numbers)))
        for start in range(0, len(self._frame), step):
            rows = self._frame.iloc[start : start + step]
            places = np.arange(start + 1, start + 1 + len(rows))
            if not (filled := rows.notna().any(axis=1).to_numpy()).any():
                continue
            rows = rows[filled]
            texts = {position: _texts(rows.iloc[:, position]) for position in text}
            yield RawBatch(texts, {position: _numbers(rows.iloc[:, position]) for position in numbers}, places[filled])


def _texts(column: pd.Series) -> pa.StringArray:
    codes, values = pd.factorize(column)
    spelled = np.array([*map(as_text, values.tolist()), ""], dtype=object)  # a gap has the code -1
    return pa.array(spelled[codes], pa.string())


def _numbers(column: pd.Series) -> pa.Array:
    if column.dtype.kind in "fiu":
        return pa.array(column.to_numpy(np.float64, na_value=np.nan))
    return _texts(column)
