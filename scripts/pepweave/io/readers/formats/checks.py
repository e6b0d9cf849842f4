"""A format's rules, applied to the rows of a table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pepweave.arrays import Bools, Floats
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.description import Rule
from pepweave.io.tables import Batch, Table

_BEYOND: dict[str, Callable[[Floats, float], Bools]] = {
    "above": np.greater,
    "below": np.less,
    "at_most": np.less_equal,
    "percent_above": lambda cells, bound: cells / 100 > bound,
    "complement_above": lambda cells, bound: cells < round(1 - bound, 12),
}


@dataclass(frozen=True)
class Check:
    """A rule, bound to a table's column and to the settings."""

    rule: Rule
    position: int
    bound: float
    reason: str
    gate: int | None  # the column of `where_filled`
    better: int | None = None  # the column of `superseded_by`

    def picks(self, batch: Batch) -> Bools:
        rule = self.rule
        if rule.test in ("is", "is_not"):
            found = pc.is_in(pc.ascii_lower(batch.text[self.position]), pa.array(rule.value))
            picked = found.to_numpy(zero_copy_only=False) == (rule.test == "is")
        elif rule.test == "has":
            picked = pc.match_substring_regex(batch.text[self.position], rule.value).to_numpy(zero_copy_only=False)
        else:
            picked = _BEYOND[rule.test](batch.numbers[self.position], self.bound)
        if self.gate is not None and picked.any():
            picked &= pc.binary_length(batch.text[self.gate]).to_numpy() > 0
        if self.better is not None and picked.any():
            picked &= ~(batch.numbers[self.better] > 0)
        return picked


@dataclass(frozen=True)
class Filters:
    """What a table's filters need besides the checks of whole rows."""

    of_values: Mapping[int, Sequence[Check]] = field(default_factory=dict)  # by the position of a quantity's column
    absent: Sequence[str] = ()  # the columns of filters that could not be applied
    spectrum: int | None = None
    spectrum_error: int | None = None


def bound_check(rule: Rule, table: Table, position: int, options: ReadOptions, *, column: str) -> Check:
    """`column` is the name under which the user is told of it."""
    bound = 0.0 if rule.on_text else _bound(rule, options)
    if rule.words:
        table.stand_ins[position] = dict.fromkeys(rule.words, "1")
    return Check(rule, position, bound, rule.reason.format(column=column, bound=f"{bound:g}"), None)


def _bound(rule: Rule, options: ReadOptions) -> float:
    assert not isinstance(rule.value, tuple)
    return float(getattr(options, rule.value) if isinstance(rule.value, str) else rule.value)
