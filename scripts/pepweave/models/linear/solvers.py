"""Least squares, generalized least squares and Huber regression for one chunk of rows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Floats, Ints, divide
from pepweave.models.linear.basis import Basis, weighted_sums
from pepweave.models.linear.blocks import Blocks, shared_part
from pepweave.models.linear.chunks import Chunk
from pepweave.models.linear.equations import Equations, factor

ROUNDING = 1e-13  # residuals this small, relative to the values, are an exact fit
HUBER_BEND = 1.345  # 95% efficient for normal errors
NORMAL_MAD = 0.6745
HUBER_ROUNDS = 20
HUBER_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Solution:
    coefficients: Floats  # columns x rows
    residuals: Floats  # samples x rows; meaningless at the gaps
    variance: Floats
    df: Floats
    equations: Equations  # as weighted in the fit; these give the covariance
    pattern: Equations  # of the gaps alone; these say what can be estimated


def least_squares(chunk: Chunk, basis: Basis) -> Solution:
    pattern = factor(basis, chunk.seen)
    equations = factor(basis, chunk.weights, kept=pattern.kept) if chunk.weighted else pattern
    return _solve(chunk, basis, equations, pattern, lambda residuals: chunk.weights * residuals)


def generalized_least_squares(chunk: Chunk, basis: Basis, blocks: Blocks, correlation: Floats) -> Solution:
    """The fit for errors with covariance W^-1/2 C W^-1/2. The basis must have no disjoint columns."""
    pattern = factor(basis, chunk.seen)
    roots = np.sqrt(chunk.weights / (1 - correlation))
    shared = shared_part(correlation, blocks.members @ chunk.seen)
    sums = weighted_sums(blocks.products, roots)
    between = np.einsum("bir,bjr->ijr", sums * shared[:, None], sums)

    def precision_times(residuals: Floats) -> Floats:
        scaled = roots * residuals
        return roots * (scaled - blocks.members.T @ (shared * (blocks.members @ scaled)))

    return _solve(chunk, basis, factor(basis, roots**2, kept=pattern.kept, less=between), pattern, precision_times)


def _solve(
    chunk: Chunk, basis: Basis, equations: Equations, pattern: Equations, precision_times: Callable[[Floats], Floats]
) -> Solution:
    coefficients, residuals = np.zeros(pattern.inverse.shape), chunk.values
    for _ in range(2):  # the second pass wins back the digits that normal equations lose
        coefficients += equations.solve(basis.columns.T @ precision_times(residuals))
        residuals = basis.columns @ coefficients
        np.subtract(chunk.values, residuals, out=residuals)
    squares = _dot(residuals, precision_times(residuals))
    squares[squares <= ROUNDING**2 * chunk.sum_of_squares] = 0.0
    df = chunk.counts - pattern.kept.sum(0)
    return Solution(coefficients, residuals, divide(squares, df), df, equations, pattern)


def huber(chunk: Chunk, basis: Basis) -> Solution:
    """Huber's M-estimate by reweighted least squares, with the scale taken afresh each round from the residuals' MAD.

    A row whose least-squares fit passes through more than half of its values has a MAD of 0. It keeps that fit.
    """
    start = least_squares(chunk, basis)
    kept, counts = start.pattern.kept, chunk.counts.astype(np.intp)
    roots = np.sqrt(chunk.weights)
    residuals = start.residuals * roots
    scale = _mad(np.abs(residuals), counts)
    negligible = 1e3 * ROUNDING * np.abs(chunk.values * roots).max(0)
    weights, variance = chunk.weights.copy(), start.variance.copy()
    active = np.flatnonzero((start.df > 0) & (scale > negligible))
    residuals, scale = residuals.take(active, 1), scale[active]
    plain = not chunk.weighted and bool(chunk.seen.all())
    for rounds_left in reversed(range(HUBER_ROUNDS)):
        own_roots = None if plain else roots.take(active, 1)
        shrink, change = _huber_step(basis, residuals, scale, own_roots, kept.take(active, 1))
        moving = _dot(change, change) > HUBER_TOLERANCE**2 * _dot(residuals, residuals)
        residuals -= change
        next_scale = _mad(np.abs(residuals), counts[active])
        moving &= (next_scale > negligible[active]) & (rounds_left > 0)
        done, going = np.flatnonzero(~moving), np.flatnonzero(moving)
        weights[:, active[done]] *= shrink[:, done]
        variance[active[done]] = scale[done] ** 2
        if not len(going):
            break
        active, residuals, scale = active[going], residuals.take(going, 1), next_scale[going]
    equations = factor(basis, weights, kept=kept)
    coefficients = start.coefficients + equations.solve(basis.columns.T @ (weights * start.residuals))
    residuals = chunk.values - basis.columns @ coefficients
    return Solution(coefficients, residuals, variance, start.df, equations, start.pattern)


def _huber_step(
    basis: Basis, residuals: Floats, scale: Floats, roots: Floats | None, kept: np.ndarray
) -> tuple[Floats, Floats]:
    """Huber's weights, and what refitting with them takes off the residuals, which carry the weights' `roots`."""
    bend = HUBER_BEND * scale
    shrink = np.abs(residuals)
    np.divide(bend, np.maximum(shrink, bend, out=shrink), out=shrink)
    pull = shrink if roots is None else shrink * roots
    equations = factor(basis, pull if roots is None else pull * roots, kept=kept)
    change = basis.columns @ equations.solve(basis.columns.T @ (pull * residuals))
    if roots is not None:
        change *= roots
    return shrink, change


def _mad(distances: Floats, counts: Ints) -> Floats:
    """The median of each row's `counts` distances, as a standard deviation. Gaps hold 0, so they sort first."""
    n_samples, n_rows = distances.shape
    ordered = distances.T.copy()
    ordered.sort()
    last = np.arange(1, n_rows + 1) * n_samples - 1
    return (ordered.take(last - counts // 2) + ordered.take(last - np.maximum(counts - 1, 0) // 2)) / (2 * NORMAL_MAD)


def _dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("sr,sr->r", left, right)
