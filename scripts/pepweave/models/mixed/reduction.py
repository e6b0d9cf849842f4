"""A mixed model y = X b + Z u + e with the fixed part X taken out, which leaves small matrices for each row.

The errors e have the variance s² / weight, and the deviations u the covariance s² G.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from pepweave.arrays import Bools, Floats, Ints
from pepweave.errors import InputError
from pepweave.models.design.random_terms import RandomTerm
from pepweave.models.linear.basis import Basis, make_basis
from pepweave.models.linear.chunks import check_design, chunks
from pepweave.models.linear.equations import Equations, factor
from pepweave.models.linear.solvers import ROUNDING

MOST_DEVIATIONS = 2000  # columns of Z; a row's cost grows with the cube of their number
_CELLS_IN_A_CHUNK = 8  # times the cells of one row's [X Z], which keeps the working arrays near the cache


class Components:
    """The variances and covariances that make up G, and where each stands in it."""

    def __init__(self, terms: Sequence[RandomTerm]) -> None:
        self.terms = terms
        self.places: list[tuple[slice, slice]] = []  # for each component, the two effects' columns of Z
        self.owners: list[int] = []  # each component's term
        self.scales: list[Floats] = []  # for each term, what turns its effects into those of Z
        blocks: list[Floats] = []
        for number, term in enumerate(terms):
            self.scales.append(_whitening(term.columns))
            effects, width = np.einsum("ae,esl->asl", self.scales[-1], term.columns), term.columns.shape[2]
            start = sum(block.shape[1] for block in blocks)
            own = [slice(start + at * width, start + (at + 1) * width) for at in range(len(effects))]
            pairs = [(own[row], own[column]) for row, column in lower_triangle(len(own))]
            self.places += pairs
            self.owners += [number] * len(pairs)
            blocks += list(effects)
        self.columns = np.hstack(blocks)
        if self.columns.shape[1] > MOST_DEVIATIONS:
            raise InputError(f"the random terms have over {MOST_DEVIATIONS:,} levels and slopes, which is the limit.")
        self.is_variance = np.array([first == second for first, second in self.places])

    @cached_property
    def squaring(self) -> Floats:
        """Component k is t' squaring[k] t, where t holds each term's Cholesky factor. So any t gives a valid G."""
        forms = np.zeros((len(self.places),) * 3)
        for number, scale in enumerate(self.scales):
            entries = list(enumerate(lower_triangle(len(scale)), self.owners.index(number)))
            at = {entry: position for position, entry in entries}
            for component, (row, column) in entries:
                for shared in range(column + 1):
                    forms[component, at[row, shared], at[column, shared]] = 1
        return (forms + forms.transpose(0, 2, 1)) / 2

    def of(self, factors: Floats) -> Floats:
        return np.einsum("kij,ri,rj->rk", self.squaring, factors, factors)

    def pairs(self, component: int) -> list[tuple[slice, slice]]:
        """A covariance stands in G twice."""
        first, second = self.places[component]
        return [(first, second)] if first == second else [(first, second), (second, first)]

    def times(self, values: Floats, vectors: Floats) -> Floats:
        """`vectors` (rows x ... x columns of Z) times the G that has these values of the components."""
        product = np.zeros(vectors.shape)
        for component in range(len(self.places)):
            value = values[:, component].reshape(-1, *[1] * (vectors.ndim - 1))
            for first, second in self.pairs(component):
                product[..., first] += value * vectors[..., second]
        return product

    def forms(self, vectors: Floats) -> Floats:
        """How v' G v grows with each component, which is the new last axis."""
        products = [np.vecdot(vectors[..., first], vectors[..., second]) for first, second in self.places]
        return np.stack(products, axis=-1) * (2 - self.is_variance)


def lower_triangle(size: int) -> list[tuple[int, int]]:
    return [(row, column) for row in range(size) for column in range(row + 1)]


def _whitening(columns: Floats) -> Floats:
    """Makes a term's effects uncorrelated and of size 1, so that no unit of a slope sways the search."""
    sizes = np.sqrt(np.maximum((columns**2).sum(axis=(1, 2)), 1e-300))
    unit = columns / sizes[:, None, None]
    values, vectors = np.linalg.eigh(np.einsum("asl,bsl->ab", unit, unit))
    kept = values >= 1e-12 * values[-1]
    return (vectors[:, kept] * np.sqrt(columns.shape[1] / np.maximum(values[kept], 1e-300))).T / sizes


@dataclass(frozen=True)
class Reduced:
    """Sums of products of Z and y, after both were weighted and freed of X. The first axis is the row."""

    zz: Floats
    zy: Floats
    yy: Floats
    df: Floats

    def take(self, rows: Ints | Bools) -> "Reduced":
        return Reduced(*(getattr(self, each.name)[rows] for each in fields(self)))

    @property
    def has_variance(self) -> Bools:
        return (self.df > 0) & (self.yy > 0)


@dataclass(frozen=True)
class RowChunk:
    """Some rows, with their least-squares fits of X to y and to Z."""

    rows: slice
    reduced: Reduced
    basis: Basis
    pattern: Equations
    coefficients: Floats  # rows x p
    inverse: Floats  # of X'WX
    overlap: Floats  # rows x p x columns of Z
    weights: Floats  # rows x samples, 0 at the gaps
    residuals: Floats

    def contrasts(self, rows: Floats) -> tuple[Floats, Bools]:
        """Contrasts of the design's coefficients as those of the basis, and which rows can estimate each."""
        rewritten = rows @ self.basis.transform
        return rewritten, (self.basis.estimable(rows)[:, None] & self.pattern.estimable(rewritten)).T


def reduce_rows(values: Floats, design: Floats, components: Components, weights: Floats | None) -> Iterator[RowChunk]:
    basis = make_basis(check_design(values, design), find_disjoint=False)
    x, z = basis.columns, components.columns
    both, p = np.hstack([x, z]), x.shape[1]
    for chunk in chunks(values, weights, cells_per_row=_CELLS_IN_A_CHUNK * both.shape[1] * max(both.shape)):
        pattern, own, y = factor(basis, chunk.seen), chunk.weights.T, chunk.values.T
        kept = pattern.kept.T[:, :, None] & pattern.kept.T[:, None, :]
        gram = (both.T * own[:, None, :]).reshape(-1, len(both)) @ both
        gram = gram.reshape(len(y), both.shape[1], -1)
        inverse = np.linalg.inv(np.where(kept, gram[:, :p, :p], np.eye(p))) * kept
        coefficients, residuals = np.zeros((len(y), p)), y
        for _ in range(2):  # the second pass wins back the digits that normal equations lose
            coefficients += np.vecdot(inverse, ((own * residuals) @ x)[:, None])
            residuals = y - coefficients @ x.T
        overlap, squares = inverse @ gram[:, :p, p:], np.vecdot(own * residuals, residuals)
        squares[squares <= ROUNDING**2 * chunk.sum_of_squares] = 0.0
        zz = gram[:, p:, p:] - gram[:, p:, :p] @ overlap
        reduced = Reduced(zz, (own * residuals) @ z, squares, chunk.counts - pattern.kept.sum(axis=0))
        yield RowChunk(chunk.rows, reduced, basis, pattern, coefficients, inverse, overlap, own, residuals)
