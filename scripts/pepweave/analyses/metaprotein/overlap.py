"""The sweep for Eq. 3, in which a feature may load on several metaproteins, or on none."""

import numpy as np
from scipy import sparse
from scipy.special import logit

from pepweave.analyses.metaprotein.gibbs import CANDIDATES, finish_sweep, row_dots
from pepweave.analyses.metaprotein.model import Data, Priors, Real, State
from pepweave.arrays import Ints

MOST_LOADINGS = 50_000_000
OWN_SHARE = 0.95  # the prior chance that a feature loads on its own protein's factor, which keeps the factors' names


def sweep(state: State, data: Data, priors: Priors, rng: np.random.Generator, candidates: int = CANDIDATES) -> None:
    """Run one sweep in place.

    Every feature is offered its own factor and a few others. Their shares q are Beta(1, the number of features).
    """
    residuals = state.values - state.means[:, None] - state.dense_loadings @ state.dense
    residuals -= sparse.csr_array(state.loadings) @ state.scores
    everyone = np.arange(len(residuals))
    named = everyone[data.own >= 0]
    _draw_loadings(state, residuals, priors, rng, named, data.own[named], logit(OWN_SHARE))
    for factor in rng.permutation(data.factors)[:candidates]:
        rows = everyone[data.own != factor]
        used = np.count_nonzero(state.loadings[rows, factor])
        share = rng.beta(1 + used, len(everyone) + len(rows) - used)
        _draw_loadings(state, residuals, priors, rng, rows, factor, logit(share))
    by_factor = sparse.csc_array(state.loadings)
    for factor, old in enumerate(state.scores):
        part = slice(*by_factor.indptr[factor : factor + 2])
        rows, loadings = by_factor.indices[part], by_factor.data[part]
        weights = state.precisions[rows] * loadings
        evidence = weights @ loadings
        noise = np.sqrt(1 + evidence) * rng.standard_normal(len(old), dtype=Real)
        new = (weights @ residuals[rows] + evidence * old + noise) / (1 + evidence)
        residuals[rows] -= loadings[:, None] * (new - old)
        state.scores[factor] = new
    finish_sweep(state, residuals, data, priors, rng)


def _draw_loadings(
    state: State,
    residuals: np.ndarray,
    priors: Priors,
    rng: np.random.Generator,
    rows: Ints,
    factors: Ints | int,
    prior_odds: float,
) -> None:
    """Draw one loading of each of `rows`, on one factor or on a factor for each. `residuals` is kept up to date."""
    scores, old, tau = state.scores[factors], state.loadings[rows, factors], state.precisions[rows]
    squares = (scores**2).sum(axis=-1)
    products = (residuals @ scores)[rows] if scores.ndim == 1 else row_dots(residuals[rows], scores)
    precision = tau * squares + 1 / priors.loading_variance
    linear = tau * (products + old * squares) + priors.loading / priors.loading_variance
    gain = linear**2 / precision - priors.loading**2 / priors.loading_variance
    used = prior_odds + (gain - np.log(precision * priors.loading_variance)) / 2 > rng.logistic(size=len(rows))
    new = (used * (linear + np.sqrt(precision) * rng.standard_normal(len(rows))) / precision).astype(Real)
    state.loadings[rows, factors] = new
    moved = new != old
    residuals[rows[moved]] -= (new - old)[moved, None] * (scores if scores.ndim == 1 else scores[moved])
