"""Imputation from the nearest rows (Troyanskaya et al. 2001).

It gives the values of scikit-learn's `KNNImputer`, with distances from one matrix product, a bounded block of memory,
and a short list of candidates that serves all the gaps of a row.
"""

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, mean_observed
from pepweave.matrix import Matrix
from pepweave.preprocessing.imputation.gaps import content_order, fill, require_values

BLOCK_CELLS = 2_000_000
CANDIDATES_PER_NEIGHBOR = 40


def impute(matrix: Matrix, *, neighbors: int = 10) -> Matrix:
    require_values(matrix, least=1, method="knn")
    order = np.ix_(*content_order(matrix.values))
    values = np.empty_like(matrix.values)
    values[order] = _complete(matrix.values[order], neighbors)
    return fill(matrix, values[np.isnan(matrix.values)])


def _complete(values: Floats, neighbors: int) -> Floats:
    seen = ~np.isnan(values)
    centred = np.where(seen, values - mean_observed(values, axis=0), 0.0)  # small numbers keep the expansion exact
    terms = np.hstack([seen, -2 * centred, centred**2])
    present = terms[:, : values.shape[1]]
    completed = values.copy()
    gapped = np.flatnonzero(seen.any(axis=1) & ~seen.all(axis=1))
    size = max(1, BLOCK_CELLS // len(values))
    for start in range(0, len(gapped), size):
        rows = gapped[start : start + size]
        # The mean of (a - b)² over the samples that both rows have. It is infinite where there is none.
        distances = np.hstack([centred[rows] ** 2, centred[rows], seen[rows]]) @ terms.T
        common = present[rows] @ present.T
        distances[common == 0] = np.inf
        distances /= common
        completed[rows] = np.where(seen[rows], values[rows], _guesses(values, distances, ~seen[rows], neighbors))
    return completed


def _guesses(values: Floats, distances: Floats, gaps: Bools, neighbors: int) -> Floats:
    """For each gap of a block of rows, the mean of the nearest rows that have a value in its sample."""
    near = _nearest(distances, CANDIDATES_PER_NEIGHBOR * neighbors)
    rows, columns = np.nonzero(gaps)
    related = np.isfinite(np.take_along_axis(distances, near, axis=1))
    offers = np.where(related[rows], values[near[rows], columns[:, None]], np.nan)
    found = np.cumsum(~np.isnan(offers), axis=1)
    guesses = np.full(gaps.shape, np.nan)
    guesses[gaps] = mean_observed(np.where(found <= neighbors, offers, np.nan))
    short = found[:, -1] < neighbors
    for column in np.unique(columns[short]):
        lacking = rows[short & (columns == column)]
        guesses[lacking, column] = _search_all(values[:, column], distances[lacking], neighbors)
    return guesses


def _search_all(sample: Floats, distances: Floats, neighbors: int) -> Floats:
    """The guesses for one sample's gaps, searching all rows that have a value there."""
    donors = ~np.isnan(sample)
    distances = distances[:, donors]
    near = _nearest(distances, neighbors)
    return mean_observed(np.where(np.isinf(np.take_along_axis(distances, near, axis=1)), np.nan, sample[donors][near]))


def _nearest(distances: Floats, count: int) -> Ints:
    """The columns of each row's smallest distances, nearest first."""
    near = np.argpartition(distances, min(count, distances.shape[1]) - 1, axis=1)[:, :count]
    return np.take_along_axis(near, np.argsort(np.take_along_axis(distances, near, axis=1), axis=1), axis=1)
