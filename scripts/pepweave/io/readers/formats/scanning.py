"""One pass over a table. Text is kept once for each distinct feature and run; a row keeps only codes and numbers."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from pepweave.arrays import Bools, Floats, Ints, divide, mean_observed
from pepweave.io.readers.formats.checks import Check
from pepweave.io.readers.formats.coding import Distinct
from pepweave.io.readers.formats.description import RUN_ROLES
from pepweave.io.readers.formats.limits import check_size
from pepweave.io.readers.formats.plan import ColumnPlan
from pepweave.io.tables import Batch, Table
from pepweave.io.tables.numbers import MISSING
from pepweave.io.tables.table import joined_places

_CHUNK_CELLS = 8_000_000  # the known names are hashed again for each chunk, so a chunk should be much longer than they


@dataclass(frozen=True, eq=False)
class Scan:
    names: pd.DataFrame  # the distinct features, by role
    facts: pd.DataFrame  # their numbers, and `shared`
    counts: dict[str, Floats]  # for a number that varies, of how many rows it is the mean
    runs: pd.DataFrame  # the distinct runs and channels, by role
    name: Ints  # from here on, for each row
    run: Ints
    values: Floats
    layers: dict[str, Floats]
    failed: dict[str, Bools]  # by reason
    place: Callable[[int], str]
    spectra: pd.DataFrame | None = None  # `spectrum`, a code or -1, and the `error` of its identification
    emptied: Counter[str] = field(default_factory=Counter)  # how many single values were not taken, by reason

    def passing(self, rows: Ints) -> Self:
        """Only the rows that passed the filters."""
        place = self.place  # not `self`, so that the other rows can be freed
        return replace(
            self,
            name=self.name.take(rows),
            run=self.run.take(rows),
            values=self.values.take(rows, axis=0),
            layers={name: layer.take(rows) for name, layer in self.layers.items()},
            failed={},
            spectra=None,
            place=lambda row: place(rows[row]),
        )


def scan(table: Table, plan: ColumnPlan) -> Scan:
    names = Distinct({role: at for role, at in plan.text.items() if role not in RUN_ROLES}, plan.keys)
    of_runs = {role: at for role, at in plan.text.items() if role in RUN_ROLES}
    runs = Distinct(of_runs, [role for role in ("run", "channel", *plan.format.told_apart_by) if role in of_runs])
    facts = _Facts(plan)
    rows = _RowNumbers(plan)
    name_codes, run_codes = [], []
    coded = set(plan.text.values()) - {at for check in _checks(plan) for at in (check.position, check.gate)}
    coded.discard(plan.filters.spectrum)
    for chunk in _chunks(map(rows.take_from, table.batches(*_positions(plan), coded=coded))):
        name, new = names.add(chunk)
        name_codes.append(name)
        run_codes.append(runs.add(chunk)[0])
        # Until they are tidied, the names of spectra stand for runs.
        check_size(names.count, len(plan.columns) * (1 if plan.format.run_suffix else runs.count))
        facts.add(chunk, name, new, rows.poor(last=len(chunk)), names.count)
    return Scan(
        names.frame(),
        facts.frame(),
        facts.counts,
        runs.frame(),
        _joined(name_codes),
        _joined(run_codes),
        _joined(rows.values),
        {} if plan.signal_to_noise is None else {"signal_to_noise": _joined(rows.noise)},
        {reason: _joined(masks) for reason, masks in rows.failed.items()},
        joined_places(rows.places, rows.sizes),
        rows.spectra(),
        rows.emptied,
    )


class _RowNumbers:
    """What is kept of every row, batch by batch. Taking it at once lets a chunk wait with few columns in memory."""

    def __init__(self, plan: ColumnPlan) -> None:
        self._plan = plan
        self._of_features = {at for each in plan.numbers.values() for at in each}
        if plan.shared and not plan.shared.rule.on_text:
            self._of_features.add(plan.shared.position)
        self._poor: list[Bools] = []
        self.values: list[Floats] = []
        self.noise: list[Floats] = []
        self.failed: dict[str, list[Bools]] = {check.reason: [] for check in plan.checks}
        self.emptied: Counter[str] = Counter()
        self._spectra: list[pa.Array] = []
        self._errors: list[Floats] = []
        self.sizes: list[int] = []
        self.places: list[Callable[[int], str]] = []

    def take_from(self, batch: Batch) -> Batch:
        """The batch, left with only the numbers that describe features."""
        plan = self._plan
        self.values.append(np.column_stack([batch.numbers[column.position] for column in plan.columns]))
        self._empty_marked(batch, self.values[-1])
        if plan.filters.spectrum is not None:
            self._spectra.append(batch.text[plan.filters.spectrum])
            error = plan.filters.spectrum_error
            self._errors.append(np.zeros(batch.size) if error is None else batch.numbers[error])
        if plan.signal_to_noise is not None:
            self.noise.append(batch.numbers[plan.signal_to_noise])
        poor = np.zeros(batch.size, dtype=bool)
        for reason, masks in self.failed.items():
            masks.append(np.any([each.picks(batch) for each in plan.checks if each.reason == reason], axis=0))
            if reason not in ("decoy", "contaminant"):
                poor |= masks[-1]
        self._poor.append(poor)
        self.sizes.append(batch.size)
        self.places.append(batch.place)
        return replace(batch, numbers={at: batch.numbers[at] for at in self._of_features})

    def _empty_marked(self, batch: Batch, values: Floats) -> None:
        for index, column in enumerate(self._plan.columns):
            for check in self._plan.filters.of_values.get(column.position, ()):
                marked = check.picks(batch) & ~np.isnan(values[:, index])
                self.emptied[check.reason] += int(np.count_nonzero(values[marked, index]))
                values[marked, index] = np.nan

    def spectra(self) -> pd.DataFrame | None:
        if not self._spectra:
            return None
        codes, distinct = pd.factorize(pa.chunked_array(self._spectra).to_pandas())
        codes[distinct.isin(MISSING)[codes]] = -1
        return pd.DataFrame({"spectrum": codes, "error": _joined(self._errors)})

    def poor(self, *, last: int) -> Bools:
        """The poor identifications among the rows of the last few batches."""
        return np.concatenate(self._poor[-last:])


class _Facts:
    """Each feature's m/z, retention time, charge and `shared` flag."""

    def __init__(self, plan: ColumnPlan) -> None:
        self._plan = plan
        self._firsts: dict[str, list[np.ndarray]] = {}
        self._sums = {name: np.zeros(0) for name in plan.numbers if plan.format.numbers[name].varies}
        self.counts = {name: np.zeros(0) for name in self._sums}

    def add(self, chunk: Sequence[Batch], codes: Ints, new: Ints, poor: Bools, count: int) -> None:
        for name, positions in self._plan.numbers.items():
            if name not in self._sums and not len(new):
                continue
            columns = [_numbers(chunk, position) for position in positions]
            values = columns[0] if len(columns) == 1 else mean_observed(np.array(columns), axis=0)
            if name in self._sums:
                bins = np.where(np.isfinite(values) & ~poor, codes, count)
                for totals, weights in ((self._sums, values), (self.counts, None)):
                    added = np.bincount(bins, weights, count + 1)[:count]
                    totals[name] = np.pad(totals[name], (0, count - len(totals[name]))) + added
            else:
                self._firsts.setdefault(name, []).append(values[new])
        if self._plan.shared and len(new):
            shared = np.concatenate([self._plan.shared.picks(batch) for batch in chunk])
            self._firsts.setdefault("shared", []).append(shared[new])

    def frame(self) -> pd.DataFrame:
        columns = {name: _joined(parts) for name, parts in self._firsts.items()}
        columns |= {name: divide(sums, self.counts[name]) for name, sums in self._sums.items()}
        for name in columns.keys() & self._plan.numbers:
            columns[name] = columns[name] * self._plan.format.numbers[name].factor
        return pd.DataFrame(columns)


def _checks(plan: ColumnPlan) -> list[Check]:
    of_values = (check for column in plan.columns for check in plan.filters.of_values.get(column.position, ()))
    return [*plan.checks, *of_values, *([plan.shared] if plan.shared else [])]


def _positions(plan: ColumnPlan) -> tuple[list[int], list[int]]:
    """The columns to read as text, and as numbers."""
    checks = _checks(plan)
    text = [*plan.text.values(), *(check.position for check in checks if check.rule.on_text)]
    text += [at for at in (*(check.gate for check in checks), plan.filters.spectrum) if at is not None]
    numbers = [*(column.position for column in plan.columns), *(at for each in plan.numbers.values() for at in each)]
    numbers += [check.position for check in checks if not check.rule.on_text]
    further = (*(check.better for check in checks), plan.signal_to_noise, plan.filters.spectrum_error)
    return text, numbers + [at for at in further if at is not None]


def _chunks(batches: Iterable[Batch]) -> Iterator[list[Batch]]:
    chunk: list[Batch] = []
    cells = 0
    for batch in batches:
        chunk.append(batch)
        cells += batch.size * (len(batch.text) + len(batch.numbers))
        if cells >= _CHUNK_CELLS:
            yield chunk
            chunk.clear()  # frees its memory for the next one
            cells = 0
    if chunk:
        yield chunk


def _joined(parts: list[np.ndarray]) -> np.ndarray:
    """Join a list of arrays and empty it, so that only one column at a time is in memory twice."""
    joined = np.concatenate(parts) if parts else np.empty(0)
    parts.clear()
    return joined


def _numbers(chunk: Sequence[Batch], position: int) -> Floats:
    return np.concatenate([batch.numbers[position] for batch in chunk])
