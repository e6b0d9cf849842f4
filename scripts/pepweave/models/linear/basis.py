"""A design rewritten with independent, well-scaled columns, so that normal equations can be trusted with it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pepweave.arrays import Bools, Floats

# Both are shares of a column's length that the earlier columns leave unexplained.
REDUNDANT = 1e-9
NEARLY_REDUNDANT = 1e-2
# How far, relative to its length, a contrast may leave the span of the design and still count as estimable.
ESTIMABLE = 1e-7


@dataclass(frozen=True)
class Basis:
    """`columns` equals `design @ transform` and spans what the design spans.

    The first `n_disjoint` columns share no sample, like the subjects of a paired design. Their corner of every row's
    normal equations is diagonal, so they cost next to nothing. The others are called dense.
    """

    columns: Floats
    transform: Floats
    n_disjoint: int
    replaced: Bools  # columns exchanged for their residual on the earlier ones; their zeros are no longer exact
    lengths: Floats  # of the design's columns
    null_space: Floats  # unit vectors, for the design with columns of length 1

    @cached_property
    def disjoint_squares(self) -> Floats:
        return self.columns[:, : self.n_disjoint].T ** 2

    @cached_property
    def dense(self) -> Floats:
        return self.columns[:, self.n_disjoint :]

    @cached_property
    def cross_products(self) -> Floats:
        return column_products(self.columns[:, : self.n_disjoint], self.dense)

    @cached_property
    def dense_products(self) -> Floats:
        return column_products(self.dense, self.dense)

    def estimable(self, contrasts: Floats) -> Bools:
        """Which contrasts of the design's coefficients a row with no gaps can estimate."""
        scaled = contrasts / self.lengths
        return np.linalg.norm(scaled @ self.null_space, axis=1) <= ESTIMABLE * np.linalg.norm(scaled, axis=1)

    def spans(self, columns: Floats) -> bool:
        fitted = self.columns @ np.linalg.lstsq(self.columns, columns)[0]
        return bool(np.allclose(fitted, columns, rtol=0, atol=ESTIMABLE))


def column_products(left: Floats, right: Floats) -> Floats:
    """Each column of `left` times each of `right`: left's columns x right's columns x samples."""
    return np.ascontiguousarray(left.T[:, None, :] * right.T[None, :, :])


def weighted_sums(products: Floats, weights: Floats) -> Floats:
    """`products @ weights`, as one matrix product where numpy would make a stack of small ones."""
    return (products.reshape(-1, len(weights)) @ weights).reshape(*products.shape[:-1], weights.shape[1])


def make_basis(design: Floats, *, find_disjoint: bool = True) -> Basis:
    """Drop redundant columns and replace nearly redundant ones, such as a date beside the intercept.

    The other columns are only scaled. Making them orthogonal too would let one huge value of a covariate drown the
    small ones, even in rows where that sample is missing.
    """
    lengths = np.linalg.norm(design, axis=0)
    lengths[lengths == 0] = 1.0
    unit = design / lengths
    first = _disjoint_columns(design) if find_disjoint else []
    identity = np.eye(design.shape[1])
    orthonormal, recipes = unit[:, first], identity[:, first]
    transform, null_space, replaced = recipes, identity[:, :0], [False] * len(first)
    for column in sorted(set(range(design.shape[1])) - set(first)):
        residual, recipe = unit[:, column], identity[column]
        for _ in range(2):  # Gram-Schmidt needs a second pass to be accurate
            overlap = residual @ orthonormal
            residual, recipe = residual - orthonormal @ overlap, recipe - recipes @ overlap
        left = np.linalg.norm(residual)
        if left <= REDUNDANT:
            null_space = np.column_stack([null_space, recipe / np.linalg.norm(recipe)])
            continue
        orthonormal = np.column_stack([orthonormal, residual / left])
        recipes = np.column_stack([recipes, recipe / left])
        replaced.append(bool(left < NEARLY_REDUNDANT))
        transform = np.column_stack([transform, recipe / left if replaced[-1] else identity[column]])
    return Basis(
        unit @ transform, transform / lengths[:, None], len(first), np.array(replaced, bool), lengths, null_space
    )


def _disjoint_columns(design: Floats) -> list[int]:
    """Many columns that share no sample, picked greedily from the sparsest."""
    used = design != 0
    taken = np.zeros(len(design), bool)
    chosen = []
    for column in np.argsort(used.sum(0), kind="stable"):
        if used[:, column].any() and not (taken & used[:, column]).any():
            taken |= used[:, column]
            chosen.append(int(column))
    return chosen
