"""Samples whose numbers are a copy of another's, as when a column was pasted twice."""

from collections.abc import Iterator

import numpy as np

from pepweave.arrays import Floats, mean_observed
from pepweave.assessment.qc.pairwise import difference_variances
from pepweave.assessment.qc.study import Finding
from pepweave.assessment.qc.tables import measured
from pepweave.errors import quoted
from pepweave.matrix import Matrix

_MOST_ROWS, _FEWEST_DISTINCT = 5000, 10
# Ranges of two samples' log2 differences. No instrument repeats itself within the first.
_SAME, _ROUNDED = 0.02, 0.101  # the second is that of a logarithm with one decimal
_TIMES_CLOSER = 4


def duplicate_warnings(matrix: Matrix) -> Iterator[Finding]:
    for members in find_copies(_some_rows(matrix)):
        names = [matrix.sample_names[at] for at in members]
        text = (
            f'{quoted(names[:-1])} and "{names[-1]}" hold the same numbers, but for a constant factor or rounding at '
            "most. Separate measurements never agree so closely, so a column was probably pasted twice or a run "
            "exported twice. A copy passes for a perfect replicate, or hides a difference between conditions. Put the "
            "right numbers in the table, or take the copy out of the sheet."
        )
        yield "duplicate", names[-1], text


def find_copies(values: Floats) -> list[list[int]]:
    """The groups of columns that differ only by a constant, or by rounding."""
    spread = np.sqrt(difference_variances(values))
    apart = spread[spread > _SAME]
    typical = np.median(apart) if len(apart) else 0.0
    group = np.arange(values.shape[1])
    for first, second in np.argwhere(np.triu(spread < _ROUNDED, 1)):
        limit = _ROUNDED if _TIMES_CLOSER * spread[first, second] < typical else _SAME
        if group[first] != group[second] and _agree(values[:, first], values[:, second], within=limit):
            group[group == group[second]] = group[first]
    return [np.flatnonzero(group == each).tolist() for each in np.flatnonzero(np.bincount(group) > 1)]


def _agree(first: Floats, second: Floats, *, within: float) -> bool:
    both = ~np.isnan(first + second)
    # Small counts, and columns that hardly vary, agree by chance.
    if len(np.unique(first[both])) < _FEWEST_DISTINCT or np.ptp(first[both]) < 10 * within:
        return False
    return bool(np.ptp(np.quantile((first - second)[both], [0.01, 0.99])) <= within)


def _some_rows(matrix: Matrix) -> Floats:
    """Many rows are thinned by their means, so that their order plays no part."""
    values = measured(matrix)
    rows = np.flatnonzero(matrix.observed.sum(axis=1) > 1)
    return values[rows[np.argsort(mean_observed(values)[rows], kind="stable")[:: len(rows) // _MOST_ROWS + 1]]]
