"""Each sample's own limit of detection, and what it does to the values that get past it.

A sample that was measured less deeply holds fewer faint values than the deepest ones. That shortfall, by intensity, is
its curve. What the curve does to a row is read from the row's own values, so no distribution is assumed for them.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pepweave.arrays import Floats, Ints, divide
from pepweave.models.joint.solver import protein_chunks

_CELLS = 2048  # of the fine grid of intensities from which the bins are put together
_MOST_BINS = 30
_VALUES_IN_A_BIN = 10  # of one sample, at least
_FAINT_SHARE = 0.6  # of all values; the others share the last bin, which lies above every limit
_DEEPEST_SHARE = 0.25  # of the samples, which the others are compared with
_MILD_LOSS = 0.6  # a sample that keeps this share has no limit there: real changes move a histogram as much


@dataclass(frozen=True)
class Limits:
    lowest: float
    cell_width: float
    bin_of_cell: Ints
    kept: Floats  # bins x samples: the chance that a value gets past the sample's limit
    lost_share: Floats  # of each sample's values

    @classmethod
    def of(cls, values: Floats) -> Self | None:
        """The samples' limits, or None if no sample's is above the others'."""
        from scipy.optimize import isotonic_regression

        lowest, highest = float(np.nanmin(values)), float(np.nanmax(values))
        width = (highest - lowest) / (_CELLS - 1) or 1.0
        cells = (((column[~np.isnan(column)] - lowest) / width).astype(np.intp) for column in values.T)
        fine = np.column_stack([np.bincount(each, minlength=_CELLS) for each in cells])
        totals, pooled = fine.sum(axis=0), fine.sum(axis=1)
        bins = int(np.clip(_FAINT_SHARE * totals.max() / _VALUES_IN_A_BIN, 1, _MOST_BINS))
        below = (np.cumsum(pooled) - pooled) / pooled.sum()
        bin_of_cell = np.minimum(below / _FAINT_SHARE * bins, bins - 1).astype(np.intp)
        counts = np.eye(bins)[bin_of_cell].T @ fine
        deepest = counts[:, totals >= np.quantile(totals, 1 - _DEEPEST_SHARE)].mean(axis=1) + 1
        shares = np.column_stack([isotonic_regression(each / deepest, weights=deepest).x for each in counts.T + 1])
        lost = 1 - np.minimum(shares / shares[-1] / _MILD_LOSS, 1)
        # A sample with few faint values and no gaps to match holds more protein, as a pull-down does.
        lost *= np.clip(np.nan_to_num(divide(deepest.sum() - bins - totals, deepest @ lost)), 0, 1)
        return cls(lowest, width, bin_of_cell, 1 - lost, deepest @ lost / deepest.sum()) if lost.any() else None

    def bins(self, values: Floats) -> Ints:
        """The bin of each value. A gap gets the lowest."""
        return self.bin_of_cell[np.fmax((values - self.lowest) / self.cell_width, 0).astype(np.intp)]

    def reach(self, values: Floats) -> Floats:
        """For each row and sample, the chance that a value like the row's gets past the sample's limit."""
        tally = self._tally(self.bins(values), ~np.isnan(values))
        return 1 - np.nan_to_num(divide(tally, tally.sum(axis=1, keepdims=True))) @ (1 - self.kept)

    def selection(self, bins: Ints, quantity: Floats) -> Floats:
        """How far a row's mean of `quantity` moves if only its cells are kept that would pass each sample's limit."""
        tally, totals = self._tally(bins, ~np.isnan(quantity)), self._tally(bins, np.nan_to_num(quantity))
        overall = divide(totals.sum(axis=1), tally.sum(axis=1))
        return np.nan_to_num(divide(totals @ self.kept, tally @ self.kept) - overall[:, None])

    def _tally(self, bins: Ints, amounts: np.ndarray) -> Floats:
        """Sums by row and bin. A value that few samples could have shown stands for those that they hid."""
        rows, width = len(bins), len(self.kept)
        sums = np.bincount((np.arange(rows)[:, None] * width + bins).ravel(), amounts.ravel(), rows * width)
        return sums.reshape(rows, width) / self.kept.sum(axis=1)


def survivors_bias(limits: Limits, proteins: Floats, features: Floats, codes: Ints, noise: Floats | None) -> Floats:
    """How much too high each protein's value is in each sample, because its lower values would have been gaps.

    `noise` is each feature's variance, where a protein has several.
    """
    bias = np.empty(proteins.shape)
    for chunk in protein_chunks(codes, features.shape[1]):
        own, profiles = features[chunk.rows], proteins[chunk.proteins]
        bins = limits.bins(own)
        # A protein has a value where its strongest feature has one.
        strongest = np.maximum.reduceat(bins, np.flatnonzero(np.diff(chunk.codes, prepend=-1)))
        bias[chunk.proteins] = limits.selection(strongest, profiles)
        if noise is not None:
            weights = ~np.isnan(own) / noise[chunk.rows, None]
            of_features = weights * limits.selection(bins, own - profiles[chunk.codes])
            bias[chunk.proteins] += np.nan_to_num(divide(chunk.members @ of_features, chunk.members @ weights))
    return bias
