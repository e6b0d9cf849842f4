"""All that one sample's page needs to know about the other samples, computed once for a data set."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints, divide
from pepweave.assessment.qc.conditions import condition_table
from pepweave.assessment.qc.pairwise import correlations
from pepweave.assessment.qc.tables import measured
from pepweave.io.sheets.roles import is_control
from pepweave.matrix import Matrix

_BINS = 48


@dataclass(frozen=True, eq=False)
class Stage:
    """The samples together, as read or as normalized. `total` and `count` have a row for each feature as read."""

    total: Floats
    count: Ints
    features: int
    edges: Floats  # of the intensity histogram
    typical_histogram: Floats  # this and the next two are medians over the samples
    typical_seen: float
    typical_level: float

    def ma_values(self, own: Floats, *, counted: bool = True) -> tuple[Floats, Floats]:
        """A and M of an MA plot: the average and the difference of a sample's values and the mean of the others.

        A control run is not `counted` in the totals.
        """
        others = divide(self.total - own * counted, self.count - counted)
        both = ~np.isnan(others)
        return (own[both] + others[both]) / 2, own[both] - others[both]


@dataclass(frozen=True, eq=False)
class Reference:
    read: Stage
    normalized: Stage
    read_rows: Ints  # where each normalized feature stands among those read
    conditions: pd.DataFrame  # a row for each sample as read
    correlations: Floats  # of the values as read, so that a sample that the analysis leaves out has them too

    def normalized_values(self, normalized: Matrix) -> Floats:
        """The values of a matrix that holds one sample or none, in the rows of the features as read."""
        values = np.full(self.read.features, np.nan)
        if normalized.sample_names:
            values[self.read_rows] = measured(normalized)[:, 0]
        return values


def sample_reference(read: Matrix, normalized: Matrix, *, groups: Sequence[str] | None = None) -> Reference:
    """Summarize a data set. With no `groups`, conditions come from the sheet's `condition`, if it has one."""
    if not groups:
        groups = ["condition"] if "condition" in read.samples else []
    rows = normalized.rows_in(read)
    size = len(read.features)
    return Reference(
        read=_stage(measured(read).compress(~is_control(read.samples), axis=1), np.arange(size), size),
        normalized=_stage(measured(normalized), rows, size),
        read_rows=rows,
        conditions=condition_table(read.samples, groups),
        correlations=correlations(measured(read))[0],
    )


def _stage(values: Floats, rows: Ints, size: int) -> Stage:
    seen = ~np.isnan(values)
    total, count = np.zeros(size), np.zeros(size, dtype=np.intp)
    total[rows], count[rows] = values.sum(axis=1, where=seen), seen.sum(axis=1)
    low, high = (np.floor(np.nanmin(values)), np.floor(np.nanmax(values)) + 1) if seen.any() else (0.0, 1.0)
    edges = np.linspace(low, high, _BINS + 1)
    histograms, levels = [], []
    for column, present in zip(values.T, seen.T, strict=True):
        histograms.append(np.histogram(column[present], edges)[0])
        if present.any():
            levels.append(np.median(column[present]))
    typical_level = float(np.median(levels)) if levels else np.nan
    typical_seen = float(np.median(seen.sum(axis=0)))
    return Stage(total, count, len(values), edges, np.median(histograms, axis=0), typical_seen, typical_level)
