"""The normal equations of many rows, factored together.

Rows lie along the last axis of every array here, so each step of the factorization is one long vector operation.
"""

from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Bools, Floats, Ints
from pepweave.models.linear.basis import ESTIMABLE, Basis, weighted_sums

# A column is dropped from a row when the earlier ones leave less than this share of its sum of squares.
SMALLEST_PIVOT = 1e-11


def decompose(gram: Floats, floor: Floats) -> Floats:
    """Factor symmetric matrices as L D L', leaving L below the diagonal of `gram`, and return 1 / D.

    A column whose pivot does not exceed its `floor` is left out, and gets 0.
    """
    inverse = np.zeros(gram.shape[1:])
    for j in range(len(gram)):
        if j:
            # The upper triangle holds L D, transposed.
            gram[j:, j] -= np.einsum("ikr,kr->ir", gram[j:, :j], gram[:j, j])
        np.divide(1.0, gram[j, j], out=inverse[j], where=gram[j, j] > floor[j])
        gram[j, j + 1 :] = gram[j + 1 :, j]
        gram[j + 1 :, j] *= inverse[j]
    return inverse


@dataclass(frozen=True)
class Equations:
    """X'WX = L D L' for each row. L is the identity among the disjoint columns, which come first."""

    cross: Floats  # L of the dense columns on the disjoint ones: disjoint x dense x rows
    lower: Floats  # L among the dense columns, below the diagonal: dense x dense x rows
    inverse: Floats  # 1 / D, and 0 for a column that the row cannot use: columns x rows
    sizes: Floats  # the columns' sums of squares: columns x rows

    @property
    def kept(self) -> Bools:
        return self.inverse > 0

    def solve(self, right: Floats) -> Floats:
        """The coefficients (columns x rows) for the right-hand sides X'Wy, which are overwritten."""
        disjoint, dense = right[: len(self.cross)], right[len(self.cross) :]
        dense -= np.einsum("gjr,gr->jr", self.cross, disjoint)
        self._forward(dense)
        right *= self.inverse
        for j in range(len(dense) - 1, 0, -1):
            dense[:j] -= self.lower[j, :j] * dense[j]
        disjoint -= np.einsum("gjr,jr->gr", self.cross, dense)
        return right

    def covariance(self, contrasts: Floats) -> Floats:
        """C (X'WX)^- C': contrasts x contrasts x rows."""
        split = len(self.cross)
        disjoint, reduced = contrasts[:, :split], self._reduce(contrasts)
        dense = np.einsum("jar,jbr->abr", reduced * self.inverse[split:, None], reduced)
        return dense + (disjoint[:, None] * disjoint[None]) @ self.inverse[:split]

    def covariance_of(self, contrasts: Floats, partners: Ints) -> Floats:
        """The entries of `covariance` that pair each contrast with its `partners`: contrasts x partners x rows."""
        split = len(self.cross)
        disjoint, reduced = contrasts[:, :split], self._reduce(contrasts)
        scaled = reduced * self.inverse[split:, None]
        entries = [
            np.einsum("jar,jar->ar", scaled, reduced[:, each]) + (disjoint * disjoint[each]) @ self.inverse[:split]
            for each in partners.T
        ]
        return np.stack(entries, axis=1)

    def estimable(self, contrasts: Floats) -> Bools:
        """Contrasts x rows: true where nothing of the contrast is left on the columns that the row dropped."""
        dropped = ~self.kept
        if not dropped.any():
            return np.ones((len(contrasts), dropped.shape[1]), bool)
        split = len(self.cross)
        units = 1 / np.where(self.sizes > 0, self.sizes, 1.0)
        lost = units * dropped
        left = contrasts[:, :split] ** 2 @ lost[:split]
        left += np.einsum("jar,jr->ar", self._reduce(contrasts) ** 2, lost[split:])
        return left <= ESTIMABLE**2 * (contrasts**2 @ units)

    def _reduce(self, contrasts: Floats) -> Floats:
        """The dense part of L^-1 C': dense x contrasts x rows."""
        split = len(self.cross)
        reduced = contrasts[:, split:].T[:, :, None] - contrasts[:, :split] @ self.cross.transpose(1, 0, 2)
        self._forward(reduced)
        return reduced

    def _forward(self, dense: Floats) -> None:
        for j in range(1, len(dense)):
            dense[j] -= np.einsum("kr,k...r->...r", self.lower[j, :j], dense[:j])


def factor(basis: Basis, weights: Floats, *, kept: Bools | None = None, less: Floats | None = None) -> Equations:
    """Factor X'WX - `less` for weights of samples x rows.

    Without `kept`, the weights must be 0 or 1, and each row's usable columns are found. Other weights are given that
    answer, so that a tiny weight is never mistaken for a gap.
    """
    split = basis.n_disjoint
    diagonal = basis.disjoint_squares @ weights
    cross = weighted_sums(basis.cross_products, weights)
    gram = weighted_sums(basis.dense_products, weights)
    sizes = np.concatenate([diagonal, np.einsum("jjr->jr", gram)])
    if kept is None:
        sizes[basis.replaced] = 1.0
        floor = SMALLEST_PIVOT * sizes[split:]
    else:
        floor = np.where(kept[split:], 0.0, np.inf)
    inverse = 1 / np.where(diagonal > 0, diagonal, np.inf)
    ratios = cross * inverse[:, None]
    if split:
        gram -= np.einsum("gir,gjr->ijr", ratios, cross)
    if less is not None:
        gram -= less
    return Equations(ratios, gram, np.concatenate([inverse, decompose(gram, floor)]), sizes)
