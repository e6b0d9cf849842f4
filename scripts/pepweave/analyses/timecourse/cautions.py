"""What a user must know to read a time course's tests."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.overlap import common_times
from pepweave.errors import quoted
from pepweave.matrix import Message
from pepweave.models.design.series import Series

_ENOUGH_PREPARATIONS = 3


def design_cautions(
    course: Series, *, repeated: bool, comparisons: Mapping[str, Sequence[str]], tied: bool = False
) -> Iterator[Message]:
    """`tied` says that a random term ties the samples of one preparation."""
    shared = pd.MultiIndex.from_arrays([course.replicates, course.times]).duplicated()
    if shared.any() and not tied:
        names = sorted({course.replicate_names[code] for code in course.replicates[shared]})
        yield Message(
            "warning",
            f"These replicates have several samples at one time: {quoted(names)}. Each counts as independent, so if "
            "they are runs of one sample, p-values are too small. Then give them one `sample` name.",
        )
    if repeated and not all(_tied(course.take(course.in_groups([name]))) for name in course.group_names):
        yield Message(
            "warning",
            "Some times have no replicate in common with the others, and the replicates' own levels hide a change "
            "between them. If the samples come from different individuals, set `sampling: independent`.",
        )
    if repeated and comparisons:
        yield Message(
            "info",
            "Groups are compared by the shapes of their curves, so a difference that is the same at all times is not "
            "found. If the samples come from different individuals, `sampling: independent` tests that too.",
        )
    for name, groups in comparisons.items():
        yield from _unequal_times(course, name, groups)


def few_preparations(df: int) -> Iterator[Message]:
    """`df` is the number of preparations less the parameters of their curves."""
    if df < _ENOUGH_PREPARATIONS:
        yield Message(
            "warning",
            f"The curves leave only {df} of the preparations to measure how preparations vary. Few changes can then be "
            "found, and the p-values are rough. Only more times, or several preparations at each, can help.",
        )


def unstated_preparations(share: float, term: str, *, mixed: bool) -> Message:
    """`term` is the random term that ties the samples of one time, and `mixed` whether the test could use it."""
    return Message(
        "warning",
        f"In {share:.0%} of the proteins with no clear course (about half by chance), the times' means stray from a "
        "smooth curve by more than the scatter of their replicates suggests. If the replicates of a time are "
        "injections of one preparation, "
        f'p-values are far too small. Then add `design: "~ {term}"`'
        f"{'' if mixed else ' and `statistics: moderated_f`'}, or name the preparations in a column `preparation`.",
    )


def _tied(group: Series) -> bool:
    """Whether the replicates link every time to every other, directly or through further times."""
    indicators = np.hstack([pd.get_dummies(each).to_numpy(float) for each in (group.replicates, group.times)])
    return bool(np.linalg.matrix_rank(indicators) == indicators.shape[1] - 1)


def _unequal_times(course: Series, name: str, groups: Sequence[str]) -> Iterator[Message]:
    common = common_times(course, groups)
    if common is None:
        yield Message(
            "warning",
            f'The groups of "{name}" have few times in common, so the comparison rests on the splines between the '
            "samples. A series that changes quickly can then seem to differ although its groups follow one curve.",
        )
    elif not np.isin(course.times[course.in_groups(groups)], common).all():
        listed = ", ".join(f"{time:g}" for time in common)
        yield Message("info", f'"{name}" compares its groups at the times that they have in common: {listed}.')
