"""Delimited text. pyarrow reads regular blocks, in which each line is a full row; others are split in Python."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cached_property, partial
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc

from pepweave.errors import InputError
from pepweave.io.tables import limits
from pepweave.io.tables.annotations import annotation_rows, annotations_of
from pepweave.io.tables.decoding import Block, add_note, text_blocks
from pepweave.io.tables.headers import IsHeader, NoHeader, choose_header, extent, filled, split_top
from pepweave.io.tables.layout import TextLayout, check_preamble, too_short
from pepweave.io.tables.records import Row, Splitter, Unfinished
from pepweave.io.tables.regular import parse_columns
from pepweave.io.tables.sources import AGAIN, TableFile
from pepweave.io.tables.strings import is_empty
from pepweave.io.tables.table import RawBatch, Table, check_width, fitted


class DelimitedTable(Table):
    def __init__(
        self, source: TableFile, *, is_header: IsHeader | None, encoding: str | None, decimal: str | None
    ) -> None:
        self._source = source
        self._encoding = encoding
        self.notes = []
        top, whole = self._top()
        readings = split_top(top, whole=whole)
        if not readings:
            raise InputError(f"there is no table at the top of the file, only empty rows. {AGAIN}", file=source.path)
        try:
            self._delimiter, index = choose_header(readings, is_header)
        except NoHeader as error:
            raise NoHeader(error.columns, file=source.path) from None
        rows = readings[self._delimiter]
        header, described = rows[index], annotation_rows(rows[index + 1 :])
        last, *self._first_rows = rows[index + len(described) :]
        check_width(extent(header.cells), source.path)
        check_preamble(rows, index, unit="line")
        is_quoted = top.split("\n", header.line)[header.line - 1].startswith('"')
        self._layout = TextLayout.of(header, self._first_rows, delimiter=self._delimiter, header_is_quoted=is_quoted)
        self._first_line = last.line + last.breaks + 1
        self._splitter = Splitter(self._delimiter, width=self._layout.length)
        if self._layout.has_row_names:
            self.notes.append("The header is one cell short, so the first column was taken as row names from R.")
        if index:
            self.notes.append(f"The header is on line {header.line}.")
        super().__init__(
            source.path,
            self._layout.columns,
            preamble=[[""] * self._layout.has_row_names + row.cells for row in rows[:index]],
            notes=self.notes,
            decimal=decimal,
            delimiter=self._delimiter,
        )
        self.annotations = annotations_of(described, len(self.columns))

    def sample(self, rows: int = 200) -> list[list[str]]:
        return [fitted(row.cells, len(self.columns)) for row in islice(self._all_rows(), rows)]

    def _top(self) -> tuple[str, bool]:
        """The first lines, and whether they are the whole file."""
        data = b""
        with closing(text_blocks(self._source, encoding=self._encoding, notes=self.notes, size=2**18)) as blocks:
            for block in blocks:
                data += block.data
                lines = block.line + block.data.count(b"\n")
                if lines > 4 * limits.TOP_ROWS or (len(data) > limits.MAX_LINE_BYTES and lines > 4):
                    return data.decode(), False
        return data.decode(), True

    def _body(self, size: int) -> Iterator[Block]:
        for block in text_blocks(self._source, encoding=self._encoding, notes=self.notes, size=size):
            if (above := self._first_line - block.line) > 0:
                block = Block(block.data.split(b"\n", above)[-1], self._first_line, block.unterminated)
            if block.data:
                yield block

    def _all_rows(self) -> Iterator[Row]:
        blocks = self._body(2**18)
        for block in blocks:
            yield from self._split(block, blocks)

    def _split(self, block: Block, following: Iterator[Block]) -> Iterator[Row]:
        """The rows of a block, and of as many following blocks as it takes to close a quoted cell."""
        text, line, final = block.data.decode(), block.line, False
        while True:
            try:
                rows = self._splitter.rows(text, line=line, final=final)
                yield from (row for row in rows if not self._layout.repeats_header(row))
                return
            except Unfinished as unfinished:
                more = next(following, None)
                text, line, final = unfinished.rest + (more.data.decode() if more else ""), unfinished.line, not more
                if more:
                    block = more
                elif block.unterminated and text.count("\n") == 1 and text.rpartition("\t")[2].startswith('"'):
                    problem = f"the file ends inside a quoted cell, so it was cut short. {AGAIN}"
                    raise InputError(problem, file=self.path, place=f"line {line}") from None
            except InputError as error:
                raise error.located(file=self.path) from None

    def _raw_batches(self, text: Sequence[int], numbers: Sequence[int]) -> Iterator[RawBatch]:
        probe = self._probe(text)
        blocks = self._body(limits.BLOCK_BYTES)
        for block in blocks:
            raw = self._by_pyarrow(block, text, numbers, probe)
            yield raw or self._by_python(list(self._split(block, blocks)), text, numbers, block.unterminated)
            if block.unterminated:
                add_note(
                    self.notes, "The last line has no line end. If the file was cut there, its last cell is wrong."
                )

    def _probe(self, text: Sequence[int]) -> int:
        """A named column that is seldom empty: an empty row or a repeated header shows in it."""
        rows = [fitted(row.cells, len(self.columns)) for row in self._first_rows[:50]]
        named = [position for position in (*text, *range(len(self.columns))) if self.columns[position]]
        return max(named[:200], key=lambda position: filled(row[position] for row in rows), default=0)

    def _by_pyarrow(self, block: Block, text: Sequence[int], numbers: Sequence[int], probe: int) -> RawBatch | None:
        """The block's rows, or None if it is not regular."""
        surplus = range(self._layout.room, self._layout.length)
        as_text = dict.fromkeys((*numbers, *text, probe, *surplus), pa.string())
        floats = {each: pa.float64() for each in set(numbers) - {*text, probe} if self._marks.has_point(each)}
        parse = partial(parse_columns, block.data, delimiter=self._delimiter, length=self._layout.length)
        columns = parse(as_text | floats)
        if columns is None and floats:
            columns = parse(as_text)
        if columns is None or not all(is_empty(columns[position]).all() for position in surplus):
            return None
        if pc.is_in(columns[probe], pa.array(["", *self.columns])).true_count:
            return None
        lines = range(block.line, block.line + len(columns[probe]))
        return RawBatch({each: columns[each] for each in text}, {each: columns[each] for each in numbers}, lines)

    def _by_python(self, rows: list[Row], text: Sequence[int], numbers: Sequence[int], unterminated: bool) -> RawBatch:
        width = len(self.columns)
        try:
            self._layout.check_long_rows(rows)
            for row in rows:
                if len(row.cells) < width:
                    if unterminated or not self._is_trimmed:
                        raise too_short(row, width)
                    add_note(self.notes, "Rows leave off their last cells where those are empty.")
                    row.cells.extend([""] * (width - len(row.cells)))
        except InputError as error:
            raise error.located(file=self.path) from None
        columns = {each: pa.array([row.cells[each] for row in rows], pa.string()) for each in {*text, *numbers}}
        lines = [row.line for row in rows]
        return RawBatch({each: columns[each] for each in text}, {each: columns[each] for each in numbers}, lines)

    @cached_property
    def _is_trimmed(self) -> bool:
        return self._layout.is_trimmed(self._all_rows())
