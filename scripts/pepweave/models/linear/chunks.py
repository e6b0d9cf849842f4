"""Rows cut into chunks that fit the processor's cache, and turned so that the rows lie along the last axis."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pepweave.arrays import Bools, Floats
from pepweave.errors import InputError

CELLS = 40_000  # of one samples x rows array
FEWEST_ROWS = 400  # below this, the time goes to calling numpy
MOST_CELLS = 4_000_000  # of the largest working array


@dataclass(frozen=True)
class Chunk:
    """Arrays of samples x rows, all 0 at the gaps."""

    rows: slice
    values: Floats
    seen: Floats  # 1 at each value
    weights: Floats  # the same object as `seen` in an unweighted fit

    @property
    def weighted(self) -> bool:
        return self.weights is not self.seen

    @cached_property
    def counts(self) -> Floats:
        return self.seen.sum(0)

    @cached_property
    def sum_of_squares(self) -> Floats:
        return np.einsum("sr,sr->r", self.values, self.weights * self.values if self.weighted else self.values)


def check_design(values: Floats, design: Floats) -> Floats:
    design = np.asarray(design, float)
    if np.ndim(values) != 2 or design.ndim != 2 or len(design) != values.shape[1]:
        raise ValueError(f"values of shape {np.shape(values)} do not go with a design of shape {design.shape}")
    if not np.isfinite(design).all():
        raise InputError("The design has an empty or infinite value. Give every sample a number for each covariate.")
    return design


def chunks(values: Floats, weights: Floats | None, *, cells_per_row: int) -> Iterator[Chunk]:
    """Yield the rows in chunks. A value counts as a gap when it is not finite, or its weight is 0 or NaN."""
    step = max(1, min(max(CELLS // values.shape[1], FEWEST_ROWS), MOST_CELLS // max(cells_per_row, 1)))
    for start in range(0, len(values), step):
        rows = slice(start, start + step)
        turned = np.array(values[rows].T, float, order="C")
        seen = np.isfinite(turned)
        if weights is not None:
            given = np.array(np.broadcast_to(weights, values.shape)[rows].T, float, order="C")
            if (seen & ((given < 0) | np.isinf(given))).any():
                raise InputError("An observation has a negative or infinite weight. Use finite weights of 0 or more.")
            seen &= given > 0
        ones = seen.astype(float)
        yield Chunk(rows, zeroed(turned, seen), ones, ones if weights is None else zeroed(given, seen))


def zeroed(values: Floats, kept: Bools) -> Floats:
    """`np.where(kept, values, 0)`, several times faster with scattered gaps: as integers, NaN times 0 is 0 too."""
    return (np.asarray(values, float).view(np.int64) * kept).view(float)
