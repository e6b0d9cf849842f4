"""Where the chains start: each factor at the consensus of its protein's features."""

import numpy as np
from scipy import sparse

from pepweave.analyses.metaprotein.gibbs import row_dots
from pepweave.analyses.metaprotein.model import Data, Priors, Real, State
from pepweave.arrays import Ints

_JITTER = 0.5  # of a score's standard deviation, so that chains which agree have shown something
_MOST_STRAYS = 5000


def starting_point(data: Data, priors: Priors, *, named: int, dense_factors: int) -> State:
    """Find the state that the chains start from.

    The same for every chain, so that their factors correspond. The first `named` factors belong to proteins.
    """
    filled = np.where(data.seen, data.values, np.nan_to_num(data.limits, neginf=0)[:, None])
    means = filled.mean(axis=1)
    centred = filled - means[:, None]
    dense = np.vstack([data.known, _dense_patterns(centred, data, dense_factors)]).astype(Real)
    dense_loadings = centred @ np.linalg.pinv(dense)
    values = centred - dense_loadings @ dense

    units, odds = _unit(values), np.log(priors.own_count / priors.other_count)
    scores = _consensus(units, data.own, data.factors)
    # A free factor that began as a copy of a protein's would keep that protein's mislabelled features.
    strays = np.flatnonzero(_best_factors(units, scores, data.own, 0)[1] < 0.6)
    scores[named:] = _free_scores(units[strays[:: len(strays) // _MOST_STRAYS + 1]], data.factors - named)
    members, agreement = _best_factors(units, scores, data.own, odds)
    spreads, size = values.std(axis=1), Real(np.sqrt(values.shape[1]))
    precisions = 1 / (spreads**2 * (1.02 - agreement**2) + Real(1e-6))
    return State(members, agreement * spreads, scores * size, means, dense_loadings, dense, precisions, filled)


def scattered(start: State, data: Data, rng: np.random.Generator, *, overlap: bool) -> State:
    state = State(**{name: array.copy() for name, array in vars(start).items()})
    for scores in (state.scores, state.dense[len(data.known) :]):
        scores += _JITTER * rng.standard_normal(scores.shape, dtype=Real)
    if overlap:
        state.loadings = np.zeros((len(start.loadings), data.factors), dtype=Real)
        state.loadings[np.arange(len(start.loadings)), start.members] = start.loadings
    return state


def _dense_patterns(centred: np.ndarray, data: Data, count: int) -> np.ndarray:
    """The main patterns of what a protein's features do not share, where a batch shows and biology does not."""
    units = _unit(centred - centred @ np.linalg.pinv(data.known) @ data.known)
    own = _consensus(units, data.own, data.factors)[data.own] * (data.own >= 0)[:, None]
    unshared = (units - own * row_dots(units, own)[:, None]) + Real(0.01) * units
    axes = np.linalg.eigh((unshared.T @ unshared).astype(float))[1].T[::-1][:count]
    return axes * np.where((axes**3).sum(axis=1, keepdims=True) < 0, -1, 1) * np.sqrt(centred.shape[1])


def _consensus(units: np.ndarray, own: Ints, factors: int) -> np.ndarray:
    """Each factor's consensus of its features, as scores of length 1.

    A feature that disagrees counts less each round.
    """
    rows, weights = np.flatnonzero(own >= 0), np.ones(len(units), dtype=Real)
    for _ in range(4):
        scores = _unit(sparse.csr_array((weights[rows], (own[rows], rows)), shape=(factors, len(units))) @ units)
        weights = np.maximum(row_dots(units, scores[own]), 0.01) ** 2
    return scores


def _best_factors(units: np.ndarray, scores: np.ndarray, own: Ints, own_odds: float) -> tuple[Ints, np.ndarray]:
    """Each feature's likeliest factor, and its correlation with it."""
    best = np.concatenate([(part @ scores.T).argmax(axis=1) for part in np.array_split(units, len(units) // 2000 + 1)])
    left = [1.001 - np.maximum(row_dots(units, scores[each]), 0) ** 2 for each in (own, best)]
    members = np.where((own >= 0) & (units.shape[1] / 2 * np.log(left[0] / left[1]) <= own_odds), own, best)
    return members, row_dots(units, scores[members])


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


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / (np.sqrt(row_dots(rows, rows)) + Real(1e-12))[:, None]
