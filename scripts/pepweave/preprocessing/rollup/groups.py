"""Features grouped by protein, so that a method can work on all proteins at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints, divide
from pepweave.errors import InputError
from pepweave.matrix import ABUNDANCE, Matrix
from pepweave.preprocessing.counts import PEPTIDE_COUNT, exported_counts

BLOCK_CELLS = 1_000_000
SIZE_STEP = 1.25  # proteins share a block when their numbers of features are within this factor


@dataclass(frozen=True, eq=False)
class ProteinGroups:
    matrix: Matrix  # the features that have a protein
    proteins: pd.DataFrame  # `feature`, `protein`, `gene`, in order of first appearance
    codes: Ints  # each feature's row in `proteins`

    @classmethod
    def of(cls, matrix: Matrix) -> Self:
        unnamed = (matrix.features["protein"].fillna("").str.strip() == "").to_numpy()
        if unnamed.all():
            raise InputError("no feature has a protein to be rolled up to. Fill that column, or set `level: feature`.")
        if unnamed.any():
            matrix = matrix.drop_features(unnamed, step="rollup", reason="assigned to no protein")
        codes, names = pd.factorize(matrix.features["protein"])
        genes = matrix.features["gene"]
        first_genes = genes.where(genes != "").groupby(codes).first().fillna("").astype(str).array
        return cls(matrix, pd.DataFrame({"feature": names, "protein": names, "gene": first_genes}), codes)

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.codes)

    @cached_property
    def order(self) -> Ints:
        """The rows sorted by protein."""
        return np.argsort(self.codes, kind="stable")

    @cached_property
    def starts(self) -> Ints:
        """Where each protein begins in `order`."""
        return np.cumsum(self.sizes) - self.sizes

    def sums(self, cells: np.ndarray) -> Floats:
        """The sum over each protein's rows, with NaN as zero."""
        totals = np.empty((len(self.proteins), cells.shape[1]))
        for proteins, block in self.blocks(cells, pad=0):
            totals[proteins] = np.nansum(block, axis=1)
        return totals

    def blocks(self, values: Floats, *, pad: float = np.nan, extra_cells: int = 0) -> Iterator[tuple[Ints, Floats]]:
        """Proteins of like size and their values as proteins x features x samples, padded to one size.

        `extra_cells` is the working space that the caller needs for each protein; it makes the blocks smaller.
        """
        buckets = np.ceil(np.log(self.sizes) / np.log(SIZE_STEP))
        for bucket in np.unique(buckets):
            members = np.flatnonzero(buckets == bucket)
            slots = np.arange(self.sizes[members].max())
            step = max(1, BLOCK_CELLS // (len(slots) * values.shape[1] + extra_cells))
            for proteins in np.split(members, range(step, len(members), step)):
                padding = slots >= self.sizes[proteins, None]
                block = values[self.order[np.where(padding, 0, self.starts[proteins, None] + slots)]]
                block[padding] = pad
                yield proteins, block

    def summarize(self, summary: Callable[[Floats], Floats]) -> Floats:
        """Proteins x samples, from a function that reduces the feature axis of a block."""
        result = np.empty((len(self.proteins), len(self.matrix.samples)))
        for proteins, block in self.blocks(self.matrix.values):
            result[proteins] = summary(block)
        return result

    def to_matrix(self, values: Floats) -> Matrix:
        """The matrix of proteins that has these values."""
        counts = np.where(np.isnan(values), 0.0, self.sums(self.matrix.observed))
        layers = {"n_observed": counts}
        if (abundance := self.matrix.layers.get(ABUNDANCE)) is not None:
            layers[ABUNDANCE] = divide(self.sums(abundance), self.sums(~np.isnan(abundance)))
        features = self.proteins.assign(n_features=self.sizes)
        if (exported := exported_counts(self.matrix.features)) is not None:
            features[PEPTIDE_COUNT] = exported
        return replace(
            self.matrix,
            values=values,
            features=features,
            observed=counts > 0,
            layers=layers,
        )
