"""What the checks need to know of an analysis, and what they give back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

Finding = tuple[str, str, str]  # a row of `warnings.tsv`: check, sample, text


@dataclass(frozen=True)
class Study:
    kind: str = "differential"
    groups: Sequence[str] = ()  # the sheet's columns whose combinations are the conditions
    adjusted: Sequence[str] = ()  # the columns that the design or the block allows for
    numeric: Sequence[str] = ()
    series: Mapping[str, Sequence] = field(default_factory=dict)  # of a time course: time, replicate and group
