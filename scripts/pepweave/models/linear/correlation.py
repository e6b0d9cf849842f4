"""The correlation between samples of one block: by REML in each row, then pooled (Smyth, Michaud and Scott 2005)."""

from collections.abc import Callable, Iterator

import numpy as np

from pepweave.arrays import Floats, Ints, divide
from pepweave.models.linear.basis import Basis, make_basis, weighted_sums
from pepweave.models.linear.blocks import Blocks, make_blocks, shared_part
from pepweave.models.linear.chunks import Chunk, check_design, chunks
from pepweave.models.linear.equations import decompose
from pepweave.models.linear.solvers import least_squares

POOLED_GRID_POINTS = 40
TRIM = 0.15
MARGIN = 0.01  # estimates keep this far from the correlations at which a block's covariance is singular
GRID_POINTS = 13
HALVINGS = 4
FLAT = 1e-6  # a deviance that varies less than this says nothing about the correlation


def consensus_correlation(values: Floats, design: Floats, block: Ints, *, weights: Floats | None = None) -> float:
    """The trimmed mean of the rows' correlations on the atanh scale; NaN if no row has one."""
    each = row_correlations(values, design, block, weights=weights)
    ordered = np.sort(np.arctanh(each[~np.isnan(each)]))
    cut = int(TRIM * len(ordered))
    return float(np.tanh(ordered[cut : len(ordered) - cut].mean())) if len(ordered) else np.nan


def pooled_correlation(values: Floats, design: Floats, block: Ints, *, weights: Floats | None = None) -> float:
    """The REML estimate of one correlation for all rows, each with its own variance; NaN if no row has one.

    With few blocks each row's own estimate is too low, and so is their consensus. This one is not.
    """
    low, high = _bounds(block)
    grid = np.linspace(low, high, POOLED_GRID_POINTS)
    total, rows = np.zeros(len(grid)), 0
    for _, deviance, usable in _deviances(values, design, block, weights):
        total += [deviance(point)[usable].sum() for point in grid]
        rows += int(usable.sum())
    if not rows:
        return np.nan
    best = int(np.clip(total.argmin(), 1, len(grid) - 2))
    below, at, above = total[best - 1 : best + 2]
    step = np.clip(np.nan_to_num(divide(below - above, 2 * (below - 2 * at + above))), -1, 1)  # a parabola's vertex
    return float(np.tanh(grid[best] + step * (grid[1] - grid[0])))


def row_correlations(values: Floats, design: Floats, block: Ints, *, weights: Floats | None = None) -> Floats:
    """Each row's REML estimate; NaN where the row has too few values, or its blocks are confounded with the design."""
    found = np.full(len(values), np.nan)
    for chunk, deviance, usable in _deviances(values, design, block, weights):
        found[chunk.rows] = np.where(usable, np.tanh(_minimize(deviance, *_bounds(block))), np.nan)
    return found


def _bounds(block: Ints) -> Floats:
    """The lower and upper limits of atanh(correlation)."""
    largest = max(np.unique(block, return_counts=True)[1].max(), 2)
    return np.arctanh([-1 / (largest - 1) + MARGIN, 1 - MARGIN])


def _deviances(
    values: Floats, design: Floats, block: Ints, weights: Floats | None
) -> Iterator[tuple[Chunk, Callable[[Floats], Floats], np.ndarray]]:
    basis = make_basis(check_design(values, design), find_disjoint=False)
    blocks = make_blocks(block, basis)
    if blocks.largest == 1 or basis.spans(blocks.members.T):
        return
    width = basis.columns.shape[1] + 1
    for chunk in chunks(values, weights, cells_per_row=width * (len(blocks.members) + width * blocks.largest)):
        yield chunk, *_reml_deviance(chunk, basis, blocks)


def _reml_deviance(chunk: Chunk, basis: Basis, blocks: Blocks) -> tuple[Callable[[Floats], Floats], np.ndarray]:
    """-2 log restricted likelihood as a function of atanh(correlation), and the rows for which it means something.

    With the variance profiled out it is df log(RSS) + log|C| + log|X'C^-1 X| (Patterson and Thompson 1971). The
    pivots of the Gram matrix of [X, residuals] give the first term and the last.
    """
    fit = least_squares(chunk, basis)
    sizes = blocks.members @ chunk.seen
    n_values, n_blocks = sizes.sum(0), (sizes > 0).sum(0)
    usable = (fit.variance > 0) & (n_values > basis.columns.shape[1] + 2) & (n_blocks > 1) & (n_values > n_blocks + 1)
    distinct = np.flatnonzero(np.bincount(sizes.astype(np.intp).ravel()))[:, None].astype(float)
    of_size = (sizes == distinct[:, :, None]).astype(float)
    total, between = _sums_of_products(chunk, basis, blocks, fit.residuals, of_size)
    n_of_size = of_size.sum(1)
    floor = np.where(np.vstack([fit.pattern.kept, usable]), 0.0, np.inf)
    powers = np.vstack([fit.pattern.kept, fit.df])

    def deviance(position: Floats) -> Floats:
        correlation = np.broadcast_to(np.tanh(position), n_values.shape)
        inverse = decompose(total - np.einsum("mr,mijr->ijr", shared_part(correlation, distinct), between), floor)
        pivots = np.einsum("jr,jr->r", powers, np.log(np.where(inverse > 0, inverse, 1.0)))
        inflation = np.einsum("mr,mr->r", n_of_size, np.log(1 + np.maximum(distinct - 1, 0) * correlation))
        return inflation - n_blocks * np.log(1 - correlation) - pivots

    return deviance, usable


def _sums_of_products(
    chunk: Chunk, basis: Basis, blocks: Blocks, residuals: Floats, of_size: Floats
) -> tuple[Floats, Floats]:
    """The Gram matrix of [X, residuals], and that of their sums over blocks, apart for each size of block."""
    roots = np.sqrt(chunk.weights)
    scaled = roots * residuals
    total = np.zeros((basis.columns.shape[1] + 1,) * 2 + (roots.shape[1],))
    total[:-1, :-1] = weighted_sums(basis.dense_products, chunk.weights)
    total[-1, -1] = (scaled**2).sum(0)  # the residuals are orthogonal to X
    sums = np.concatenate([weighted_sums(blocks.products, roots), (blocks.members @ scaled)[:, None]], axis=1)
    return total, np.stack([np.einsum("bir,bjr->ijr", sums * chosen[:, None], sums) for chosen in of_size])


def _minimize(function: Callable[[Floats], Floats], low: float, high: float) -> Floats:
    """Each row's minimum: the best of a grid, then of ever closer neighbours, then the vertex of a parabola."""
    grid = np.linspace(low, high, GRID_POINTS)
    heights = np.array([function(point) for point in grid])
    best, lowest, step = grid[heights.argmin(0)], heights.min(0), grid[1] - grid[0]
    for _ in range(HALVINGS):
        step /= 2
        for trial in (np.maximum(best - step, low), np.minimum(best + step, high)):
            height = function(trial)
            best, lowest = np.where(height < lowest, trial, best), np.minimum(height, lowest)
    for width in (step / 8, step / 256):
        centre = np.clip(best, low + width, high - width)
        left, middle, right = function(centre - width), function(centre), function(centre + width)
        bend = left - 2 * middle + right
        shift = width * (left - right) / (2 * np.where(bend > 0, bend, np.inf))
        best = np.where(bend > 0, np.clip(centre + np.clip(shift, -step, step), low, high), best)
    return np.where(np.ptp(heights, axis=0) > FLAT, best, np.nan)
