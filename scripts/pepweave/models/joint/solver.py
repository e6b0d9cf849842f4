"""The features of each protein split into their own levels, one profile and errors, a chunk of proteins at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pepweave.arrays import Floats, Ints
from pepweave.models.linear.chunks import zeroed

if TYPE_CHECKING:
    from scipy.sparse import csr_array

TAIL_DF = 4  # of the Student's t that errors follow
BATCH_VARIANCE = 1.0  # a wide prior for a feature's own shift in a batch, which keeps the profile identifiable
_CELLS_IN_A_CHUNK = 200_000
_TINY = 1e-12


@dataclass(frozen=True)
class Chunk:
    """The features of some proteins."""

    proteins: slice
    rows: Ints
    codes: Ints  # of the rows, counted from the chunk's first protein
    members: "csr_array"  # proteins x rows; a product with it sums over each protein


@dataclass(frozen=True)
class Solution:
    profiles: Floats  # proteins x samples, about zero
    levels: Floats  # of the features
    residuals: Floats  # zero in gaps
    expected_weights: Floats  # zero in gaps
    weights: Floats  # lower for outlying values
    counts: Floats  # of each feature's values


def summing(codes: Ints) -> "csr_array":
    """The matrix whose product with an array sums the rows that share a code."""
    from scipy.sparse import csr_array

    starts = np.concatenate([[0], np.cumsum(np.bincount(codes))])
    return csr_array((np.ones(len(codes)), np.argsort(codes, kind="stable"), starts), (len(starts) - 1, len(codes)))


def protein_chunks(codes: Ints, samples: int) -> Iterator[Chunk]:
    order, ends = np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))
    firsts = np.flatnonzero(np.diff(ends * samples // _CELLS_IN_A_CHUNK, prepend=-1))
    for first, last in zip(firsts, [*firsts[1:], len(ends)], strict=True):
        rows = order[ends[first - 1] if first else 0 : ends[last - 1]]
        yield Chunk(slice(first, last), rows, codes[rows] - first, summing(codes[rows] - first))


def solve(
    values: Floats, chunk: Chunk, batch: Ints | None, feature: Floats, sample: Floats | float = 1.0, rounds: int = 7
) -> Solution:
    """Fit value = feature level (in its batch) + protein profile + Student's t error, by alternating weighted means.

    Each mean is moved from the residuals to its part, in place: a large study spends most of its time in this loop.
    """
    own = values[chunk.rows]
    seen = ~np.isnan(own)
    residuals, present = zeroed(own, seen), seen.astype(float)
    expected = present * (1 / feature[chunk.rows, None]) * (1 / sample)
    with np.errstate(divide="ignore"):
        spread = TAIL_DF / expected  # infinite in a gap, whose weight thus stays 0
    weights, scratch, ones = expected.copy(), own, np.ones(own.shape[1])
    levels, profiles = np.zeros(len(own)), np.zeros((chunk.members.shape[0], own.shape[1]))
    batches = None if batch is None else np.eye(batch.max() + 1)[batch]
    offsets: Floats | float = 0.0
    for _ in range(rounds):
        step = np.vecdot(weights, residuals) / np.maximum(weights @ ones, _TINY)
        levels += step
        residuals -= step[:, None]
        step = chunk.members @ np.multiply(weights, residuals, out=scratch) / np.maximum(chunk.members @ weights, _TINY)
        profiles += step
        residuals -= step.take(chunk.codes, axis=0, out=scratch, mode="clip")  # the default mode copies twice
        if batches is not None:
            residuals += offsets
            offsets = ((weights * residuals) @ batches / (weights @ batches + 1 / BATCH_VARIANCE))[:, batch]
            residuals -= offsets
        np.square(residuals, out=weights)
        weights += spread
        np.divide(TAIL_DF + 1, weights, out=weights)
    residuals *= present
    return Solution(profiles, levels, residuals, expected, weights, present @ ones)


def leverage(found: Solution, chunk: Chunk) -> Floats:
    """How much of its protein's profile each feature makes, on average over its values."""
    inverse_totals = 1 / np.maximum(chunk.members @ found.expected_weights, _TINY)
    return np.vecdot(found.expected_weights, inverse_totals[chunk.codes]) / np.maximum(found.counts, 1)
