"""What the checks need to know of an analysis, and what they give back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NotRequired, TypedDict

import pandas as pd

from pepweave.analyses import DEFAULT_TYPE, analysis_type
from pepweave.analyses.record import Checks
from pepweave.arrays import Floats
from pepweave.typedefs import Kept, SampleTimes

Finding = tuple[str, str, str]  # a row of `warnings.tsv`: check, sample, text
# From the fullest rows and the sample table: what each sample should look like, and the samples that seem mislabelled.
SampleDesign = Callable[[Floats, pd.DataFrame], tuple[Floats, list[Finding]]]


class StudySettings(TypedDict):
    """A `StudyDesign` as plain data, which the plan hands to the job."""

    kind: str
    series: SampleTimes
    groups: list[str]
    adjusted: list[str]
    numeric: list[str]
    left_to_drift: NotRequired[Kept | None]


@dataclass(frozen=True)
class StudyDesign:
    kind: str = DEFAULT_TYPE
    groups: Sequence[str] = ()  # the sheet's columns whose combinations are the conditions
    adjusted: Sequence[str] = ()  # the columns that the design or the block allows for
    numeric: Sequence[str] = ()
    series: SampleTimes = field(default_factory=dict)  # empty but for a time course
    left_to_drift: Kept | None = None  # the design, if drift could be corrected and is not

    @property
    def checks(self) -> Checks:
        return analysis_type(self.kind).checks
