"""Where the chains start: each factor at the consensus of its protein's features."""

import numpy as np
from scipy import sparse

from pepweave.arrays import Ints
from pepweave.metaprotein.gibbs import row_dots
from pepweave.metaprotein.model import Data, Real, State

_JITTER = 0.5  # of a score's standard deviation, so that chains which agree have shown something
_MOST_STRAYS = 5000


def starting_point(data: Data, *, named: int, dense_factors: int) -> State:
    """The same for every chain, so that their factors correspond. The first `named` factors belong to proteins."""
    values = data.values - data.values @ np.linalg.pinv(data.known) @ data.known
    scores, loadings = _consensus(values * data.seen, data.own, data.factors)
    # What a protein's features do not share is where a batch shows, and biology does not.
    unshared = _unit(values * data.seen) - _unit(scores)[data.own] * (loadings / _lengths(values * data.seen))[:, None]
    axes = np.linalg.eigh((unshared.T @ unshared).astype(float))[1].T[::-1][:dense_factors]
    dense = np.vstack([data.known, axes * np.sign((axes**3).sum(axis=1, keepdims=True)) * np.sqrt(values.shape[1])])
    dense_loadings = (data.values @ np.linalg.pinv(dense)).astype(Real)
    values = (data.values - dense_loadings @ dense.astype(Real)) * data.seen

    scores, loadings = _consensus(values, data.own, data.factors)
    strays = np.flatnonzero(loadings < 0.4 * _lengths(values))
    scores[named:] = _free_scores(_unit(values[strays[:: len(strays) // _MOST_STRAYS + 1]]), data.factors - named)
    members, homeless = data.own.copy(), np.flatnonzero(data.own < 0)
    for rows in np.array_split(homeless, len(homeless) // 2000 + 1):
        members[rows] = (values[rows] @ scores.T).argmax(axis=1)
    scores = scores * Real(np.sqrt(values.shape[1]))
    loadings = row_dots(values, scores[members]) / data.counts
    left = (values - loadings[:, None] * scores[members]) * data.seen
    variances = row_dots(left, left) / data.counts
    precisions = 1 / (variances + 0.1 * variances.mean() + Real(1e-6))
    return State(members, loadings, scores, np.zeros_like(loadings), dense_loadings, dense.astype(Real), precisions)


def scattered(start: State, data: Data, rng: np.random.Generator, *, overlap: bool) -> State:
    state = State(**{name: array.copy() for name, array in vars(start).items()})
    for scores in (state.scores, state.dense[len(data.known) :]):
        scores += _JITTER * rng.standard_normal(scores.shape, dtype=Real)
    if overlap:
        state.loadings = np.zeros((len(start.loadings), data.factors), dtype=Real)
        state.loadings[np.arange(len(start.loadings)), start.members] = start.loadings
    return state


def _consensus(values: np.ndarray, members: Ints, factors: int) -> tuple[np.ndarray, np.ndarray]:
    """Scores of length 1 and the features' products with them. A feature that disagrees counts less in each round."""
    units, rows = _unit(values), np.flatnonzero(members >= 0)
    weights = np.ones(len(values), dtype=Real)
    for _ in range(4):
        scores = _unit(sparse.csr_array((weights[rows], (members[rows], rows)), shape=(factors, len(values))) @ units)
        agreement = row_dots(units, scores[members]) * (members >= 0)
        weights = np.maximum(agreement, 0.01) ** 2
    return scores, agreement * _lengths(values)


def _free_scores(units: np.ndarray, count: int) -> np.ndarray:
    """Patterns that several stray features share, the best supported first."""
    scores = np.zeros((count, units.shape[1]), dtype=Real)
    support = np.maximum(units @ units.T, 0) ** 4
    free = np.ones(len(units), dtype=Real)
    for factor in range(min(count, len(units))):
        seed = ((support @ free) * free).argmax()
        scores[factor] = _unit(((support[seed] * free) @ units)[None])[0]
        free *= units @ scores[factor] < 0.5
    return scores


def _lengths(rows: np.ndarray) -> np.ndarray:
    return np.sqrt(row_dots(rows, rows)) + Real(1e-12)


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / _lengths(rows)[:, None]
