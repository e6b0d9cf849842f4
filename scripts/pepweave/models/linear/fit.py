"""One linear model fitted to every row of a matrix, each row with its own gaps, rank and degrees of freedom."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Floats, Ints, divide
from pepweave.errors import InputError, suggest
from pepweave.models.linear.basis import Basis, make_basis
from pepweave.models.linear.blocks import make_blocks
from pepweave.models.linear.chunks import Chunk, check_design, chunks
from pepweave.models.linear.solvers import ROUNDING, Solution, generalized_least_squares, huber, least_squares

METHODS = {"least_squares": least_squares, "huber": huber}


@dataclass(frozen=True)
class RowFits:
    estimate: Floats  # rows x contrasts; NaN where the row cannot estimate the contrast
    unscaled: Floats  # rows x contrasts x contrasts: the estimates' covariance over the variance; NaN likewise
    variance: Floats  # NaN with no residual degrees of freedom
    df: Floats
    count: Floats  # of the observed values
    mean: Floats
    coefficients: Floats  # rows x p; where gaps leave a choice, any that fit the observed values


def fit_rows(
    values: Floats,
    design: Floats,
    contrasts: Floats,
    *,
    weights: Floats | None = None,
    method: str = "least_squares",
    block: Ints | None = None,
    correlation: float | Floats = 0.0,
    tests: Sequence[slice] | None = None,
) -> RowFits:
    """Fit `design` (samples x p) to each row of `values`, and estimate `contrasts` (k x p) of its coefficients.

    `weights` are inverse variances; a weight of 0 or NaN makes a gap. Samples with the same `block` code have the
    given `correlation`, which is one number or one for each row.

    `tests` cuts the contrasts into those that are tested together. Only covariances within each are then worked out,
    so that the cost grows with the contrasts and not with their square, and `covariance_block` finds them.
    """
    design = check_design(values, design)
    contrasts = np.atleast_2d(np.asarray(contrasts, float))
    basis = make_basis(design, find_disjoint=block is None)
    possible, rewritten = basis.estimable(contrasts)[:, None], contrasts @ basis.transform
    k = len(contrasts)
    partners = None if tests is None else _partners(tests)
    shapes: list[tuple[int, ...]] = [
        (k,),
        (k, k) if partners is None else partners.shape,
        (),
        (),
        (),
        (),
        design.shape[1:],
    ]
    fits = RowFits(*(np.empty((len(values), *shape)) for shape in shapes))
    for chunk, solution in _solutions(values, basis, k, weights, method, block, correlation):
        blank = np.where(possible & solution.pattern.estimable(rewritten), 0.0, np.nan)
        if partners is None:
            covariance = solution.equations.covariance(rewritten) + blank[:, None] + blank[None]
            variances = np.einsum("aar->ar", covariance)
        else:
            covariance = solution.equations.covariance_of(rewritten, partners) + blank[:, None] + blank[partners]
            variances = covariance[np.arange(k), np.arange(k) - partners[:, 0]]
        estimate = rewritten @ solution.coefficients + blank
        # A constant row has a variance of 0, so rounding error left in its estimate would give an infinite t.
        estimate[estimate**2 <= ROUNDING**2 * variances * chunk.sum_of_squares] = 0.0
        fits.estimate[chunk.rows] = estimate.T
        fits.unscaled[chunk.rows] = covariance.transpose(2, 0, 1)
        fits.variance[chunk.rows] = solution.variance
        fits.df[chunk.rows] = solution.df
        fits.count[chunk.rows] = chunk.counts
        fits.mean[chunk.rows] = divide(chunk.values.sum(0), chunk.counts)
        fits.coefficients[chunk.rows] = (basis.transform @ solution.coefficients).T
    return fits


def covariance_block(unscaled: Floats, own: slice) -> Floats:
    """The covariance of one of the `tests` of `fit_rows`."""
    return unscaled[:, own, : own.stop - own.start]


def one_by_one(count: int) -> list[slice]:
    """The `tests` of `fit_rows` where only variances are wanted."""
    return [slice(at, at + 1) for at in range(count)]


def _partners(tests: Sequence[slice]) -> Ints:
    """For each contrast, those of its test. A short test repeats its last."""
    width = max(own.stop - own.start for own in tests)
    return np.array(
        [np.minimum(own.start + np.arange(width), own.stop - 1) for own in tests for _ in range(own.start, own.stop)]
    )


def fitted_values(
    values: Floats,
    design: Floats,
    *,
    weights: Floats | None = None,
    method: str = "least_squares",
    block: Ints | None = None,
    correlation: float | Floats = 0.0,
) -> Floats:
    """The design's part of each value (a block's own shift is not in it). A gap gets its prediction, if it has one."""
    basis = make_basis(check_design(values, design), find_disjoint=block is None)
    fitted = np.empty(values.shape)
    for chunk, solution in _solutions(values, basis, len(design), weights, method, block, correlation):
        known = (chunk.seen > 0) | solution.pattern.estimable(basis.columns)
        fitted[chunk.rows] = np.where(known, basis.columns @ solution.coefficients, np.nan).T
    return fitted


def _solutions(
    values: Floats,
    basis: Basis,
    n_contrasts: int,
    weights: Floats | None,
    method: str,
    block: Ints | None,
    correlation: float | Floats,
) -> Iterator[tuple[Chunk, Solution]]:
    if method not in METHODS:
        raise InputError(f'"{method}" is not a way to fit a linear model. {suggest(method, METHODS)}')
    cells = basis.dense.shape[1] * (basis.columns.shape[1] + n_contrasts)
    if block is None:
        for chunk in chunks(values, weights, cells_per_row=cells):
            yield chunk, METHODS[method](chunk, basis)
        return
    if method == "huber":
        raise InputError(
            'Huber regression cannot be combined with "block". Use least squares, or make the block a term of the '
            "design."
        )
    blocks = make_blocks(block, basis)
    each = np.broadcast_to(np.asarray(correlation, float), len(values))
    if not (valid := (each > blocks.lowest_correlation) & (each < 1)).all():
        raise InputError(
            f"Blocks of up to {blocks.largest} samples cannot have a correlation of {each[~valid][0]:g}. "
            f"It must lie between {blocks.lowest_correlation:.3g} and 1."
        )
    for chunk in chunks(values, weights, cells_per_row=cells + blocks.products[..., 0].size):
        yield chunk, generalized_least_squares(chunk, basis, blocks, each[chunk.rows])
