"""Settles each column's decimal mark while a table streams, looking ahead when a batch leaves it open."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

import pyarrow as pa

from pepweave.arrays import Floats
from pepweave.io.tables.numbers import evidence, has_marks, to_floats, undecided

Scan = Callable[[Sequence[int]], Iterator[Mapping[int, pa.Array]]]

_LIST_OF_DIGITS = re.compile(r"(\d(,\d)*)?")  # such as the charges "2,3"
_GROUPED_BY_COMMAS = re.compile(r"\d,\d{3}[.,]\d")
_FIRST_LOOK = 500  # cells: nearly every column proves its mark within them


class DecimalMarks:
    """Finds the decimal mark of each column.

    A column's own cells decide; then the `decimal` option; then the other columns and the delimiter.

    No cell that reads two ways is converted before the mark is settled. A later cell that contradicts it is refused.
    """

    def __init__(
        self, *, scan: Scan, sample: Callable[[], list[list[str]]], decimal: str | None, delimiter: str | None
    ) -> None:
        self.proven: dict[int, str] = {}
        self.assumed: dict[int, str] = {}
        self._scanned: set[int] = set()
        self._scan = scan
        self._sample = sample
        self._decimal = decimal
        self._delimiter = delimiter

    def has_point(self, position: int) -> bool:
        return self._mark(position) == "."

    def convert(self, cells: pa.StringArray, position: int, *, beside: Sequence[int]) -> Floats:
        """The numbers in one batch of a column. `beside` holds all the number columns that are being read."""
        if self._mark(position) is None and has_marks(cells) and not self._learn(cells, position):
            found = evidence(cells)
            if found.ambiguous and found.text is None:
                self._look_ahead(position, beside)
                if position not in self.proven:
                    mark = self._decimal or self._from_the_rest(set(found.ambiguous))
                    if mark is None:
                        raise undecided(cells, min(found.ambiguous.values()))
                    self.assumed[position] = mark
        return to_floats(cells, self._mark(position) or ".")

    def _mark(self, position: int) -> str | None:
        return self.proven.get(position) or self.assumed.get(position)

    def _learn(self, cells: pa.Array, position: int) -> bool:
        if position not in self.proven and pa.types.is_string(cells.type) and has_marks(cells):
            shown = evidence(cells[:_FIRST_LOOK]).proven or evidence(cells[_FIRST_LOOK:]).proven
            if shown:
                self.proven[position] = min(shown, key=shown.__getitem__)
        return position in self.proven

    def _look_ahead(self, position: int, beside: Sequence[int]) -> None:
        if position in self._scanned:
            return
        open_columns = [each for each in beside if each not in self.proven and each not in self._scanned]
        for columns in self._scan(open_columns):
            for each, cells in columns.items():
                self._learn(cells, each)
            if position in self.proven:
                return
        self._scanned.update(open_columns)

    def _from_the_rest(self, separators: set[str]) -> str | None:
        shown_at_top, commas_group = self._top
        shown = shown_at_top | set(self.proven.values())
        if separators == {"."}:
            # Semicolons are the delimiter of the countries that write a thousand as 1.000.
            return "." if shown == {"."} or (not shown and self._delimiter != ";") else None
        if separators == {","} and shown == {","}:
            return ","
        # Points elsewhere are not enough, since some files have decimal commas in only some columns.
        return "." if separators == {","} and shown == {"."} and commas_group else None

    @cached_property
    def _top(self) -> tuple[set[str], bool]:
        """The marks that any column of numbers proves in the first rows, and whether commas group digits there."""
        shown: set[str] = set()
        commas_group = False
        for cells in zip(*self._sample(), strict=True):
            if all(map(_LIST_OF_DIGITS.fullmatch, cells)):
                continue
            found = evidence(pa.array(cells, pa.string()))
            if found.text is None:
                shown.update(found.proven)
                commas_group = commas_group or any(map(_GROUPED_BY_COMMAS.search, cells))
        return shown, commas_group
