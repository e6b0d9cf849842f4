"""One pass over a table. Text is kept once for each distinct feature and run; a row keeps only codes and numbers."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pepweave.arrays import Bools, Floats, Ints, divide, mean_observed
from pepweave.readers.formats.description import RUN_ROLES
from pepweave.readers.formats.limits import check_size
from pepweave.readers.formats.plan import Check, Plan
from pepweave.tables import Batch, Table

_CHUNK_CELLS = 12_000_000  # the known names are hashed again for each chunk, so a chunk should be much longer than they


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


class Distinct:
    """Numbers the distinct combinations of some columns as they first appear, and keeps the text of that row."""

    def __init__(self, positions: Mapping[str, int], keys: Sequence[str]) -> None:
        self._positions = positions
        self._keys = keys
        self._text: dict[str, list[pa.Array]] = {role: [] for role in positions}
        self.count = 0

    def add(self, batches: Sequence[Batch]) -> tuple[Ints, Ints]:
        """A code for each row, and the rows that brought a new one."""
        if not self._keys:
            self.count = 1
            return np.zeros(sum(batch.size for batch in batches), dtype=np.intp), np.empty(0, dtype=np.intp)
        cells = {role: [batch.text[at] for batch in batches] for role, at in self._positions.items()}
        # The known combinations go first, so they keep their codes.
        codes, count = _factorize([pa.chunked_array(self._text[role] + cells[role]) for role in self._keys])
        codes, new = codes[self.count :], np.empty(0, dtype=np.intp)
        if count > self.count:
            highest = np.maximum(np.maximum.accumulate(codes), self.count - 1)
            new = np.flatnonzero(np.diff(highest, prepend=self.count - 1))
            starts = np.cumsum([0, *(batch.size for batch in batches)])
            for index, rows in enumerate(np.split(new, np.searchsorted(new, starts[1:-1]))):
                for role, parts in cells.items() if len(rows) else ():
                    self._text[role].append(parts[index].take(rows - starts[index]))
        self.count = count
        return codes, new

    def frame(self) -> pd.DataFrame:
        columns = {role: pa.chunked_array(parts, pa.string()).to_pandas() for role, parts in self._text.items()}
        return pd.DataFrame(columns, index=range(self.count), dtype="str")


def scan(table: Table, plan: Plan) -> Scan:
    names = Distinct({role: at for role, at in plan.text.items() if role not in RUN_ROLES}, plan.keys)
    of_runs = {role: at for role, at in plan.text.items() if role in RUN_ROLES}
    runs = Distinct(of_runs, [role for role in ("run", "channel") if role in of_runs])
    facts = _Facts(plan)
    parts: dict[str, list[np.ndarray]] = {key: [] for key in ("name", "run", "values", "noise")}
    failed: dict[str, list[Bools]] = {check.reason: [] for check in plan.checks}
    starts, places = [0], []
    for chunk in _chunks(table.batches(*_positions(plan))):
        name, new = names.add(chunk)
        parts["name"].append(name)
        parts["run"].append(runs.add(chunk)[0])
        # Until they are tidied, the names of spectra stand for runs.
        check_size(names.count, len(plan.columns) * (1 if plan.format.run_suffix else runs.count))
        parts["values"].append(np.column_stack([_numbers(chunk, column.position) for column in plan.columns]))
        if plan.signal_to_noise is not None:
            parts["noise"].append(_numbers(chunk, plan.signal_to_noise))
        poor = np.zeros(len(name), dtype=bool)
        for reason, masks in failed.items():
            masks.append(np.any([_picked(chunk, each) for each in plan.checks if each.reason == reason], axis=0))
            if reason not in ("decoy", "contaminant"):
                poor |= masks[-1]
        facts.add(chunk, name, new, poor, names.count)
        for batch in chunk:
            starts.append(starts[-1] + batch.size)
            places.append(batch.place)

    def place(row: int) -> str:
        index = bisect_right(starts, row) - 1
        return places[index](row - starts[index])

    return Scan(
        names.frame(),
        facts.frame(),
        facts.counts,
        runs.frame(),
        _joined(parts.pop("name")),
        _joined(parts.pop("run")),
        _joined(parts.pop("values")),
        {} if plan.signal_to_noise is None else {"signal_to_noise": _joined(parts["noise"])},
        {reason: _joined(masks) for reason, masks in failed.items()},
        place,
    )


class _Facts:
    """Each feature's m/z, retention time, charge and `shared` flag."""

    def __init__(self, plan: Plan) -> None:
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
            self._firsts.setdefault("shared", []).append(_picked(chunk, self._plan.shared)[new])

    def frame(self) -> pd.DataFrame:
        columns = {name: _joined(parts) for name, parts in self._firsts.items()}
        columns |= {name: divide(sums, self.counts[name]) for name, sums in self._sums.items()}
        for name in columns.keys() & self._plan.numbers:
            columns[name] = columns[name] * self._plan.format.numbers[name].factor
        return pd.DataFrame(columns)


def _positions(plan: Plan) -> tuple[list[int], list[int]]:
    """The columns to read as text, and as numbers."""
    checks = [*plan.checks, *([plan.shared] if plan.shared else [])]
    text = [*plan.text.values(), *(check.position for check in checks if check.rule.on_text)]
    text += [check.gate for check in checks if check.gate is not None]
    numbers = [*(column.position for column in plan.columns), *(at for each in plan.numbers.values() for at in each)]
    numbers += [check.position for check in checks if not check.rule.on_text]
    return text, numbers + ([] if plan.signal_to_noise is None else [plan.signal_to_noise])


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


def _joined(parts: Sequence[np.ndarray]) -> np.ndarray:
    return np.concatenate(parts) if parts else np.empty(0)


def _numbers(chunk: Sequence[Batch], position: int) -> Floats:
    return np.concatenate([batch.numbers[position] for batch in chunk])


def _factorize(columns: Sequence[pa.ChunkedArray]) -> tuple[Ints, int]:
    """Codes for the rows' combinations, in order of first appearance, and how many there are."""
    codes, count = _encoded(columns[0])
    for column in columns[1:]:
        further, kinds = _encoded(column)
        partner = np.zeros(count, dtype=further.dtype)
        partner[codes] = further
        if not np.array_equal(partner[codes], further):  # mostly it is: a precursor has one protein
            codes, distinct = pd.factorize(codes.astype(np.int64) * kinds + further)
            count = len(distinct)
    return codes, count


def _encoded(cells: pa.ChunkedArray) -> tuple[Ints, int]:
    """Codes in order of first appearance. A stretch of equal cells, as in a column of runs, is hashed once."""
    probe = cells.chunks[-1][:1000]
    lengths = None
    if pc.equal(probe[1:], probe[:-1]).true_count > 0.9 * len(probe):
        stretches = [pc.run_end_encode(chunk) for chunk in cells.chunks]
        lengths = np.concatenate([np.diff(each.run_ends.to_numpy(), prepend=0) for each in stretches])
        cells = pa.chunked_array([each.values for each in stretches])
    chunks = cells.dictionary_encode().chunks
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in chunks])
    return codes if lengths is None else np.repeat(codes, lengths), len(chunks[-1].dictionary)


def _picked(chunk: Sequence[Batch], check: Check) -> Bools:
    return np.concatenate([_picked_in(batch, check) for batch in chunk])


def _picked_in(batch: Batch, check: Check) -> Bools:
    rule = check.rule
    if rule.test == "is":
        found = pc.is_in(pc.ascii_lower(batch.text[check.position]), pa.array(rule.value))
        picked = found.to_numpy(zero_copy_only=False)
    elif rule.test == "has":
        picked = pc.match_substring_regex(batch.text[check.position], rule.value).to_numpy(zero_copy_only=False)
    else:
        picked = _BEYOND[rule.test](batch.numbers[check.position], check.bound)
    if check.gate is not None and picked.any():
        picked &= pc.binary_length(batch.text[check.gate]).to_numpy() > 0
    return picked


_BEYOND: dict[str, Callable[[Floats, float], Bools]] = {
    "above": np.greater,
    "below": np.less,
    "at_most": np.less_equal,
    "percent_above": lambda cells, bound: cells / 100 > bound,
    "complement_above": lambda cells, bound: cells < round(1 - bound, 12),
}
