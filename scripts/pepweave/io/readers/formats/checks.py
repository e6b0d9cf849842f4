"""A format's rules, applied to the rows of a table."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pepweave.arrays import Bools, Floats
from pepweave.io.readers.formats.description import Rule
from pepweave.io.tables import Batch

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
        return picked
