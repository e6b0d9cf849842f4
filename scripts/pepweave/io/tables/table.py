"""The interface that every kind of table shares: named columns, read in batches as text or as numbers."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError, quoted
from pepweave.io.tables import limits
from pepweave.io.tables.decoding import add_note
from pepweave.io.tables.headers import header_key, signs_agree
from pepweave.io.tables.marks import DecimalMarks
from pepweave.io.tables.numbers import BadCell, check_decimal

Lines = range | list[int] | Ints

_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt"}


@dataclass(frozen=True)
class Batch:
    """Some rows of the wanted columns, by position. The number arrays may be read-only."""

    text: dict[int, pa.StringArray]
    numbers: dict[int, Floats]
    size: int
    place: Callable[[int], str]  # where a row of the batch is in the file, such as "line 7"


@dataclass(frozen=True)
class RawBatch:
    """What a kind of file hands over. Strings are stripped; a number column is strings or float64."""

    text: dict[int, pa.StringArray]
    numbers: dict[int, pa.Array]
    lines: Lines
    stored: dict[int, Floats] = field(default_factory=dict)  # a worksheet's true numbers, among its cells of text


class Table(ABC):
    """A table whose header is known. Nothing is kept open, and it can be read again."""

    def __init__(
        self,
        path: Path,
        columns: Sequence[str],
        *,
        preamble: Iterable[Sequence[str]] = (),
        notes: list[str] | None = None,
        decimal: str | None = None,
        delimiter: str | None = None,
        unit: str = "line",
    ) -> None:
        check_decimal(decimal)
        check_width(len(columns), path)
        self.path = path
        self.columns = list(columns)
        self.preamble = [fitted(row, len(columns)) for row in preamble]
        self.annotations: dict[str, list[str]] = {}  # rows under the header that describe the columns, by name
        self.notes = [] if notes is None else notes  # reading may add some, so log them afterwards
        self.stand_ins: dict[int, dict[str, str]] = {}  # by column: words in lower case, and the number each stands for
        self._unit = unit
        self._marks = DecimalMarks(scan=self._scan, sample=self.sample, decimal=decimal, delimiter=delimiter)

    @abstractmethod
    def sample(self, rows: int = 200) -> list[list[str]]:
        """The first rows as text, each as long as `columns`."""

    @abstractmethod
    def _raw_batches(self, text: Sequence[int], numbers: Sequence[int]) -> Iterator[RawBatch]: ...

    def _coded_batches(self, text: Sequence[int], numbers: Sequence[int], coded: Collection[int]) -> Iterator[RawBatch]:
        return self._raw_batches(text, numbers)

    def find(self, *names: str) -> int | None:
        """The position of the first of these names that is present, as spelled or else by `header_key`."""
        for name in names:
            alike = self._positions_by_key.get(header_key(name), [])
            alike = [position for position in alike if signs_agree(name, self.columns[position])]
            exact = [position for position in alike if self.columns[position] == name]
            if len(found := exact or alike) > 1:
                raise InputError(
                    f"columns {', '.join(str(position + 1) for position in found)} "
                    f'({quoted(self.columns[position] for position in found)}) could each be "{name}". '
                    "Rename or remove all but one.",
                    file=self.path,
                )
            if found:
                return found[0]
        return None

    def batches(
        self, text: Iterable[int] = (), numbers: Iterable[int] = (), *, coded: Collection[int] = ()
    ) -> Iterator[Batch]:
        """The rows in order, a bounded number at a time. A column may be asked for both ways.

        Text columns in `coded` may come as dictionary arrays, whose entries need be neither distinct nor all in use.
        """
        text, numbers = list(dict.fromkeys(text)), list(dict.fromkeys(numbers))
        ends_in_total = False
        for batch in self._converted(text, numbers, coded):
            ends_in_total = any(cells[-1].as_py().lower().rstrip(":") in _TOTALS for cells in batch.text.values())
            yield batch
        if ends_in_total and numbers:
            self._refuse_totals(numbers)

    def read(self, text: Iterable[int] = (), numbers: Iterable[int] = ()) -> Batch:
        """The whole table as one batch."""
        text, numbers = list(dict.fromkeys(text)), list(dict.fromkeys(numbers))
        parts = list(self.batches(text, numbers))
        sizes = [part.size for part in parts]
        return Batch(
            {position: _joined([part.text.pop(position) for part in parts]) for position in text},
            {
                position: np.concatenate([np.empty(0), *(part.numbers.pop(position) for part in parts)])
                for position in numbers
            },
            sum(sizes),
            joined_places([part.place for part in parts], sizes),
        )

    @cached_property
    def _positions_by_key(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for position, name in enumerate(self.columns):
            positions.setdefault(header_key(name), []).append(position)
        return positions

    def _converted(self, text: Sequence[int], numbers: Sequence[int], coded: Collection[int] = ()) -> Iterator[Batch]:
        for raw in self._coded_batches(text, numbers, coded):
            if len(raw.lines):
                converted = {position: self._floats(raw, position, numbers) for position in numbers}
                yield Batch(raw.text, converted, len(raw.lines), _placer(self._unit, raw.lines))

    def _refuse_totals(self, numbers: Sequence[int]) -> None:
        """Refuse a last row that holds totals.

        A last row may be named "Total" for a total lysate, so it must also be the sum of the rows above.
        """
        sums, counts = np.zeros(len(numbers)), np.zeros(len(numbers))
        for batch in self._converted((), numbers):
            values = np.nan_to_num(np.array(list(batch.numbers.values())), posinf=0, neginf=0)
            sums += values.sum(axis=1)
            counts += np.count_nonzero(values, axis=1)
        is_sum = np.isclose(sums - values[:, -1], values[:, -1], rtol=1e-6, atol=0)
        is_sum = is_sum[(counts > 2) & (values[:, -1] != 0)]  # some columns may have been left without a total
        if is_sum.size and is_sum.mean() >= 0.5:
            problem = "the last row holds the totals of the rows above. Remove it."
            raise InputError(problem, file=self.path, place=batch.place(batch.size - 1))

    def _scan(self, numbers: Sequence[int]) -> Iterator[dict[int, pa.Array]]:
        return (raw.numbers for raw in self._raw_batches((), numbers))

    def _floats(self, raw: RawBatch, position: int, beside: Sequence[int]) -> Floats:
        cells = raw.numbers[position]
        if not pa.types.is_string(cells.type):
            return cells.to_numpy(zero_copy_only=False)
        for word, number in self.stand_ins.get(position, {}).items():
            cells = pc.if_else(pc.equal(pc.ascii_lower(cells), word), number, cells)
        try:
            values = self._marks.convert(cells, position, beside=beside)
        except BadCell as error:
            column = f'"{self.columns[position]}"' if self.columns[position] else position + 1
            place = f"{self._unit} {raw.lines[error.row]}, column {column}"
            raise InputError(error.problem, file=self.path, place=place) from None
        if "," in (self._marks.proven.get(position), self._marks.assumed.get(position)):
            add_note(self.notes, "Numbers were read with decimal commas in the columns that have them.")
        return np.where(np.isnan(values), raw.stored[position], values) if position in raw.stored else values


def check_width(width: int, path: Path) -> None:
    if width > limits.MAX_COLUMNS:
        problem = f"the table has {width:,} columns, over the limit of {limits.MAX_COLUMNS:,}. Export fewer."
        raise InputError(problem, file=path)


def fitted(cells: Sequence[str], width: int) -> list[str]:
    return [*cells[:width], *[""] * (width - len(cells))]


def joined_places(places: Sequence[Callable[[int], str]], sizes: Iterable[int]) -> Callable[[int], str]:
    """`Batch.place` for batches that were joined end to end."""
    starts = [0, *accumulate(sizes)]

    def place(row: int) -> str:
        index = bisect_right(starts, row) - 1
        return places[index](row - starts[index])

    return place


def _placer(unit: str, lines: Lines) -> Callable[[int], str]:
    return lambda row: f"{unit} {lines[row]}"


def _joined(parts: list[pa.StringArray]) -> pa.Array:
    kind = pa.string() if sum(part.nbytes for part in parts) < 2**31 else pa.large_string()
    return pa.concat_arrays([pa.array([], kind), *(part.cast(kind) for part in parts)])
