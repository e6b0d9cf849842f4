"""Parquet files, read a part of a row group at a time."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from pepweave.arrays import Bools
from pepweave.errors import InputError
from pepweave.io.tables import limits
from pepweave.io.tables.headers import IsHeader, NoHeader
from pepweave.io.tables.sources import AGAIN, TableFile
from pepweave.io.tables.strings import characters, is_empty, stripped
from pepweave.io.tables.table import Lines, RawBatch, Table

_PANDAS_INDEX = re.compile(r"__index_level_\d+__")  # an index with a name is a column like any other
_CODE_BYTES = 4  # a plain string takes this much for its length alone


class ParquetTable(Table):
    def __init__(self, source: TableFile, *, is_header: IsHeader | None, decimal: str | None) -> None:
        self._source = source
        with self._open() as file:
            self._names = [name for name in file.schema_arrow.names if not _PANDAS_INDEX.fullmatch(name)]
            self._check_size(file.metadata)
            self._stored_as_codes = _stored_as_codes(file.metadata)
        super().__init__(source.path, [name.strip() for name in self._names], decimal=decimal, unit="row")
        if is_header and not is_header(list(self.columns)):
            raise NoHeader(self.columns, file=source.path)

    def sample(self, rows: int = 200) -> list[list[str]]:
        with self._open() as file:
            batches = self._columns(file, range(len(self.columns)), size=max(rows, 1))
            texts = ([_as_text(cells).to_pylist() for cells in columns.values()] for columns in batches)
            return list(islice((list(row) for text in texts for row in zip(*text, strict=True) if any(row)), rows))

    def _raw_batches(self, text: Sequence[int], numbers: Sequence[int]) -> Iterator[RawBatch]:
        return self._coded_batches(text, numbers, ())

    def _coded_batches(self, text: Sequence[int], numbers: Sequence[int], coded: Collection[int]) -> Iterator[RawBatch]:
        wanted = list(dict.fromkeys((*text, *numbers))) or [0]
        size = max(1, limits.BATCH_CELLS // len(wanted))
        start, empty_rows = 0, None
        with self._open(self._stored_as_codes & {self._names[position] for position in coded}) as file:
            for columns in self._columns(file, wanted, size=size):
                count = len(columns[wanted[0]])
                lines: Lines = range(start + 1, start + count + 1)
                texts = {each: (_as_codes if each in coded else _as_text)(columns[each]) for each in text}
                if _all_blank(iter((columns | texts).values()), count).any():
                    empty_rows = self._empty_rows() if empty_rows is None else empty_rows
                    kept = np.flatnonzero(~empty_rows[start : start + count])
                    columns = {position: cells.take(kept) for position, cells in columns.items()}
                    texts = {position: cells.take(kept) for position, cells in texts.items()}
                    lines = kept + start + 1
                yield RawBatch(texts, {position: _as_number(columns[position]) for position in numbers}, lines)
                start += count
            if start != file.metadata.num_rows:
                raise InputError(f"the Parquet file has fewer rows than it declares. {AGAIN}", file=self.path)

    def _columns(self, file: pq.ParquetFile, positions: Sequence[int], *, size: int) -> Iterator[dict[int, pa.Array]]:
        names = list(dict.fromkeys(self._names[position] for position in positions))
        for group in range(file.num_row_groups):  # over the whole file at once, pyarrow's memory grows with it
            for batch in file.iter_batches(size, row_groups=[group], columns=names):
                yield {position: batch.column(self._index_in(batch, position)) for position in positions}

    def _index_in(self, batch: pa.RecordBatch, position: int) -> int:
        name = self._names[position]
        indices = batch.schema.get_all_field_indices(name)
        return indices[self._names[:position].count(name) if len(indices) > 1 else 0]

    def _empty_rows(self) -> Bools:
        with self._open() as file:

            def whole(position: int) -> Bools:
                parts = self._columns(file, [position], size=limits.BATCH_CELLS)
                return np.concatenate([_is_blank(part[position]) for part in parts])

            empty = whole(0)
            for position in range(1, len(self.columns)):
                if not empty.any():
                    break
                empty &= whole(position)
            return empty

    def _check_size(self, metadata: pq.FileMetaData) -> None:
        if not self._names:
            raise InputError(f"the Parquet file has no columns. {AGAIN}")
        if metadata.num_rows > limits.MAX_PARQUET_ROWS:
            raise InputError(f"the table has more than the limit of {limits.MAX_PARQUET_ROWS:,} rows. Split it.")
        self._source.check_size(
            sum(metadata.row_group(each).total_byte_size for each in range(metadata.num_row_groups))
        )

    @contextmanager
    def _open(self, dictionaries: Collection[str] = ()) -> Iterator[pq.ParquetFile]:
        try:
            with pq.ParquetFile(
                self._source.on_disk(), read_dictionary=list(dictionaries), page_checksum_verification=True
            ) as file:
                yield file
        except (pa.ArrowException, OSError, ValueError) as error:
            cause = str(error).strip().partition("\n")[0]
            problem = f"the Parquet file is cut short or damaged ({cause}). {AGAIN}"
            raise InputError(problem, file=self._source.path) from error


def _stored_as_codes(metadata: pq.FileMetaData) -> set[str]:
    """Text columns with few distinct values. Asked for a dictionary of any other, pyarrow would hash every cell."""
    if not metadata.num_row_groups:
        return set()
    columns = map(metadata.row_group(0).column, range(metadata.num_columns))
    return {
        column.path_in_schema
        for column in columns
        if column.physical_type == "BYTE_ARRAY"
        and column.has_dictionary_page
        and column.total_uncompressed_size < _CODE_BYTES * column.num_values
    }


def _as_codes(cells: pa.Array) -> pa.Array:
    """Text that stays a dictionary array if it is one, so that each entry is checked and stripped once."""
    if not pa.types.is_dictionary(cells.type) or len(cells.dictionary) > len(cells):
        return _as_text(cells)
    entries, codes = _as_text(cells.dictionary), cells.indices
    if codes.null_count:
        codes = codes.cast(pa.int32()).fill_null(len(entries))
        entries = pa.concat_arrays([entries, pa.array([""])])
    return pa.DictionaryArray.from_arrays(codes, entries)


def _as_text(cells: pa.Array) -> pa.StringArray:
    if pa.types.is_list(cells.type) and pa.types.is_string(cells.type.value_type):  # as a protein group is stored
        cells = pc.binary_join(pc.cast(cells, pa.list_(pa.string())), ";")
    if pa.types.is_nested(cells.type):
        return pa.array(["" if cell is None else str(cell) for cell in cells.to_pylist()], pa.string())
    if pa.types.is_floating(cells.type):
        cells = pc.if_else(pc.is_nan(cells), pa.scalar(None, cells.type), cells)
    cells = cells.cast(pa.string())
    if not cells.null_count and characters(cells).min(initial=127) > ord(" "):
        return cells
    if characters(cells).min(initial=0) < 0:
        cells.validate(full=True)  # the reader does not check that strings are UTF-8
    return stripped(cells)


def _as_number(cells: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    kinds = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal, pa.types.is_boolean)
    return cells.cast(pa.float64(), safe=False) if any(is_kind(cells.type) for is_kind in kinds) else _as_text(cells)


def _is_blank(cells: pa.Array) -> Bools:
    if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
        return cells.is_null(nan_is_null=True).to_numpy(zero_copy_only=False)
    if pa.types.is_dictionary(cells.type) and not cells.null_count and not _is_blank(cells.dictionary).any():
        return np.zeros(len(cells), bool)
    return is_empty(_as_text(cells))


def _all_blank(columns: Iterator[pa.Array], count: int) -> Bools:
    blank = np.ones(count, bool)
    while blank.any() and (cells := next(columns, None)) is not None:
        blank &= _is_blank(cells)
    return blank
