"""One sweep of the Gibbs sampler. Its cost is linear in the features, however many factors there are."""

import numpy as np
from scipy import sparse
from scipy.special import ndtr, ndtri

from pepweave.analyses.metaprotein.model import Data, Priors, Real, State
from pepweave.arrays import Ints

CANDIDATES = 32
LOSS_PRIOR = (1, 4)  # the beta prior of the chance that a value is lost although it is above the limit
_ROWS_AT_A_TIME = 1024  # so that the working arrays stay in the cache


def sweep(state: State, data: Data, priors: Priors, rng: np.random.Generator, candidates: int = CANDIDATES) -> None:
    residuals = state.values - state.dense_loadings @ state.dense
    _draw_memberships(state, residuals, data, priors, rng, candidates)
    residuals -= state.means[:, None]
    _draw_scores(state, residuals, rng)
    fitted = state.scores[state.members]
    fitted *= state.loadings[:, None]
    residuals -= fitted
    finish_sweep(state, residuals, data, priors, rng)
    _shear(state, data, priors, rng)
    _rescale(state, priors, rng)


def finish_sweep(state: State, residuals: np.ndarray, data: Data, priors: Priors, rng: np.random.Generator) -> None:
    """Finish a sweep: draw the precisions, the gaps, and then the means and the dense part."""
    rate = priors.noise_rate + row_dots(residuals, residuals) / 2
    state.precisions = (rng.gamma(priors.noise_shape + residuals.shape[1] / 2, size=len(rate)) / rate).astype(Real)
    _draw_gaps(state, residuals, data, rng)

    # All features share one design, whose eigenvectors make every posterior diagonal.
    design, variances, centres = _dense_design(state, data, priors)
    before, tau = np.column_stack([state.means, state.dense_loadings]), state.precisions[:, None]
    gram, spread = design @ design.T, np.sqrt(variances)
    sizes, axes = np.linalg.eigh(gram * np.outer(spread, spread))
    linear = (tau * (residuals @ design.T.astype(Real) + before @ gram) + centres / variances) * spread @ axes
    precision = 1 + tau * np.maximum(sizes, 0)
    after = ((linear + np.sqrt(precision) * rng.standard_normal(linear.shape)) / precision) @ axes.T * spread
    state.means, state.dense_loadings = after[:, 0].astype(Real), after[:, 1:].astype(Real)

    if len(latent := state.dense[len(data.known) :]):
        loadings = after[:, -len(latent) :]
        weighted = (tau * loadings).T
        linear = weighted.astype(Real) @ residuals + weighted @ (before - after) @ design + weighted @ loadings @ latent
        latent[:] = _gaussian(np.eye(len(latent)) + weighted @ loadings, linear, rng)


def row_dots(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.einsum("pn,pn->p", one, other)


def _draw_memberships(
    state: State, residuals: np.ndarray, data: Data, priors: Priors, rng: np.random.Generator, candidates: int
) -> None:
    """Draw z with the feature's loading and mean integrated out, and then those two.

    The factors are dealt into groups at random. A feature chooses between its own protein's factor and one group:
    that of its present factor, or any if it is in its own. Dividing the own factor's odds by the number of groups makes
    this an exact Gibbs step.
    """
    groups = -(-data.factors // candidates)
    group_of = rng.permutation(data.factors) % groups
    chosen = np.where(state.members == data.own, rng.integers(groups, size=len(data.own)), group_of[state.members])
    order = np.argsort(chosen.astype(np.int16), kind="stable")
    own_odds = np.where(data.own < 0, -np.inf, np.log(priors.own_count / priors.other_count / groups)).astype(Real)
    mean_precision = state.precisions * residuals.shape[1] + Real(1 / priors.mean_variance)
    prior_pull = ((priors.mean - data.offsets) / priors.mean_variance).astype(Real)
    mean_linear = state.precisions * residuals.sum(axis=1) + prior_pull
    uniform, normal = rng.random(len(order), dtype=Real), rng.standard_normal((2, len(order)), dtype=Real)
    sums, sums_of_squares = state.scores.sum(axis=1), row_dots(state.scores, state.scores)
    for group, everyone in enumerate(np.split(order, np.cumsum(np.bincount(chosen, minlength=groups))[:-1])):
        factors = np.flatnonzero(group_of == group)
        for start in range(0, len(everyone), _ROWS_AT_A_TIME):
            rows = everyone[start : start + _ROWS_AT_A_TIME]
            own, each = data.own[rows], np.arange(len(rows))
            block, tau = residuals[rows], state.precisions[rows]
            products = tau * np.vstack([state.scores[factors] @ block.T, row_dots(state.scores[own], block)])
            cross, squares = (tau * _for_candidates(total, factors, own) for total in (sums, sums_of_squares))
            share = cross / mean_precision[rows]
            precision = np.maximum(squares - cross * share, 0) + Real(1 / priors.loading_variance)
            linear = products - share * mean_linear[rows] + Real(priors.loading / priors.loading_variance)
            logs = (linear * linear / precision - np.log(precision)) / 2
            logs[-1] += own_odds[rows]
            np.copyto(logs[:-1], -np.inf, where=factors[:, None] == own)
            picked = _categorical(logs, uniform[rows])
            precision, linear = precision[picked, each], linear[picked, each]
            state.members[rows] = np.where(picked == len(factors), own, factors[np.minimum(picked, len(factors) - 1)])
            state.loadings[rows] = loading = (linear + np.sqrt(precision) * normal[0, rows]) / precision
            linear = mean_linear[rows] - cross[picked, each] * loading
            state.means[rows] = (linear + np.sqrt(mean_precision[rows]) * normal[1, rows]) / mean_precision[rows]


def _for_candidates(by_factor: np.ndarray, factors: Ints, own: Ints) -> np.ndarray:
    """Lay values out as candidate factors x features, with each feature's own factor last."""
    return np.vstack([np.broadcast_to(by_factor[factors, None], (len(factors), len(own))), by_factor[own]])


def _categorical(logs: np.ndarray, uniform: np.ndarray) -> Ints:
    logs -= logs.max(axis=0)
    running = np.exp(np.where(logs > -60, logs, -np.inf))  # denormal numbers are slow
    for row in range(1, len(running)):
        running[row] += running[row - 1]
    return (running < (1 - uniform) * running[-1]).sum(axis=0)


def _draw_scores(state: State, residuals: np.ndarray, rng: np.random.Generator) -> None:
    summing = _by_factor(state, state.precisions * state.loadings)
    precision = 1 + (summing @ state.loadings)[:, None]
    noise = rng.standard_normal(state.scores.shape, dtype=Real)
    state.scores = (summing @ residuals + np.sqrt(precision) * noise) / precision


def _draw_gaps(state: State, residuals: np.ndarray, data: Data, rng: np.random.Generator) -> None:
    """Draw the missing values.

    A value below its feature's limit is always lost, and one above it with a chance that each feature has.
    """
    places, rows = data.gaps
    old, limits, spread = state.values.ravel()[places], data.limits[rows], (state.precisions**-0.5)[rows]
    lost = np.bincount(rows, old > limits, len(data.limits))
    chance = rng.beta(LOSS_PRIOR[0] + lost, LOSS_PRIOR[1] + data.counts).astype(Real)[rows] + Real(1e-6)
    fitted = old - residuals.ravel()[places]
    below = ndtr((limits - fitted) / spread)
    point = rng.random(len(rows), dtype=Real) * (below + chance * (1 - below))  # on the distribution function
    point = np.where(point < below, point, below + (point - below) / chance)
    noise = ndtri(np.clip(point, 1e-30, 1 - 1e-7)) * spread
    residuals.ravel()[places], state.values.ravel()[places] = noise, fitted + noise


def _by_factor(state: State, weights: np.ndarray) -> sparse.csc_array:
    """Factors x features: multiplying by it sums each factor's members with these weights."""
    shape = len(state.scores), len(weights)
    return sparse.csc_array((weights, state.members, np.arange(len(weights) + 1)), shape=shape)


def _dense_design(state: State, data: Data, priors: Priors) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A constant and H', with the prior variances of their coefficients and each feature's prior means."""
    design = np.vstack([np.ones(state.dense.shape[1]), state.dense])
    centres = np.zeros((len(data.offsets), len(design)))
    centres[:, 0] = priors.mean - data.offsets
    fixed = np.arange(len(design)) <= len(data.known)
    return design, np.where(fixed, priors.mean_variance, priors.dense_variance), centres


def _shear(state: State, data: Data, priors: Priors, rng: np.random.Generator) -> None:
    """Trade a part of each score against its members' means and dense loadings.

    The fit stays the same, so single steps would only creep along this direction (Liu and Sabatti 2000).
    """
    design, variances, centres = _dense_design(state, data, priors)
    coefficients, summing = np.column_stack([state.means, state.dense_loadings]), _by_factor(state, state.loadings)
    precision = design @ design.T + (summing @ state.loadings)[:, None, None] * np.diag(1 / variances)
    linear = summing @ ((coefficients - centres) / variances) - state.scores @ design.T
    shift = _gaussian(precision, linear[..., None], rng)[..., 0]
    state.scores = (state.scores + shift @ design).astype(Real)
    coefficients -= state.loadings[:, None] * shift[state.members]
    state.means, state.dense_loadings = coefficients[:, 0].copy(), coefficients[:, 1:].copy()


def _rescale(state: State, priors: Priors, rng: np.random.Generator) -> None:
    """Trade the size of each score against its loadings by a Metropolis step, for the same reason as `_shear`."""
    factors, samples = state.scores.shape
    sizes, sums, squares = (np.bincount(state.members, state.loadings**power, factors) for power in range(3))
    step = rng.standard_normal(factors) * 1.5 / np.sqrt(samples + sizes)
    change = (samples - sizes) * step - np.expm1(2 * step) * row_dots(state.scores, state.scores) / 2
    change -= (squares * np.expm1(-2 * step) / 2 - priors.loading * sums * np.expm1(-step)) / priors.loading_variance
    scale = np.exp(step * (change > -rng.exponential(size=factors))).astype(Real)
    state.scores *= scale[:, None]
    state.loadings /= scale[state.members]


def _gaussian(precision: np.ndarray, linear: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return np.linalg.solve(precision, linear + np.linalg.cholesky(precision) @ rng.standard_normal(linear.shape))
