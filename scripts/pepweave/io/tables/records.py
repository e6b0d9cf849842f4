"""Splits delimited text into rows of cells, for the top of a file and for blocks that are not regular."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pepweave.errors import InputError
from pepweave.io.tables import limits

_OPEN_TO_THE_END = re.compile(r' *"(?:[^"]++|"")*+\Z')


class Row(NamedTuple):
    line: int
    cells: list[str]  # stripped
    breaks: int = 0  # line breaks inside its cells


class Unfinished(Exception):
    """A quoted cell may go on in the next block; `rest` is the text from the start of its row."""

    def __init__(self, rest: str = "", line: int = 0) -> None:
        self.rest = rest
        self.line = line


class Splitter:
    """Splits text into rows of cells.

    Quoting as in RFC 4180, or with R's backslashes. In tab text, a quote that encloses no cell is a character.

    With no `width` it is lenient, since lines above a header may hold anything.
    """

    def __init__(self, delimiter: str, *, width: int | None = None) -> None:
        self._delimiter = delimiter
        self._width = width
        mark = re.escape(delimiter)
        self._quoted = re.compile(rf' *"((?:[^"]++|"")*+)" *(?=[{mark}\n])')
        self._backslashed = re.compile(rf' *"((?:\\"|[^"\n])*+)" *(?=[{mark}\n])')
        self._bare = re.compile(rf"[^{mark}\n]*")

    def rows(self, text: str, *, line: int, final: bool = True) -> Iterator[Row]:
        """The rows that are not empty. `text` ends with a line end."""
        start = 0
        while start < len(text):
            end = text.index("\n", start)
            if text.find('"', start, end) < 0:
                cells, breaks = text[start:end].split(self._delimiter), 0
            else:
                try:
                    cells, end = self._row_with_quotes(text, start, final=final)
                except Unfinished:
                    raise Unfinished(text[start:], line) from None
                except InputError as error:
                    raise error.located(place=f"line {line}") from None
                breaks = text.count("\n", start, end)
            if any(cells := list(map(str.strip, cells))):
                yield Row(line, cells, breaks)
            start, line = end + 1, line + breaks + 1

    def _row_with_quotes(self, text: str, start: int, *, final: bool) -> tuple[list[str], int]:
        cells, end = self._cells(text, start, final=final)
        lines = text[start:end].split("\n")
        counts = [line.count(self._delimiter) + 1 for line in lines]
        width = self._width or len(cells)
        # Two stray quotes, such as ditto marks, would swallow the rows between them.
        swallowed = len(lines) > 1 and width > 1 and min(counts[0], counts[-1]) >= width
        if self._delimiter == "\t" and (swallowed or len(cells) != width == counts[0]):
            return [self._unquoted(cell) for cell in lines[0].split("\t")], start + len(lines[0])
        if swallowed and self._width:
            raise InputError("a quote opens here and takes in what look like further rows. Remove the stray quotes.")
        return cells, end

    def _unquoted(self, cell: str) -> str:
        match = self._quoted.match(cell + "\n")
        return match[1].replace('""', '"') if match else cell

    def _cells(self, text: str, position: int, *, final: bool) -> tuple[list[str], int]:
        cells = []
        while True:
            cell, position = self._cell(text, position, final=final)
            cells.append(cell)
            if text[position] == "\n":
                return cells, position
            position += 1

    def _cell(self, text: str, start: int, *, final: bool) -> tuple[str, int]:
        match = self._quoted.match(text, start)
        if match and (len(match[1]) <= limits.MAX_MULTILINE_CELL or "\n" not in match[1]):
            return match[1].replace('""', '"'), match.end()
        if match := self._backslashed.match(text, start):
            return match[1].replace('\\"', '"'), match.end()
        bare = self._bare.match(text, start)
        assert bare is not None
        if bare[0].lstrip(" ").startswith('"'):
            if not final and len(text) - start <= limits.MAX_MULTILINE_CELL and _OPEN_TO_THE_END.match(text, start):
                raise Unfinished
            if self._width and self._delimiter != "\t" and bare[0].count('"') % 2:
                raise InputError(
                    f"the quote before {bare[0][:40].strip()[1:]!r} is not closed at the end of a cell. "
                    "If the file was cut short, copy it again; else close or remove the quote."
                )
        return bare[0], bare.end()
