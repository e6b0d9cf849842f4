"""Geweke's (2004) joint-distribution test: a sweep, then new data from its result, must leave the prior in place."""

import numpy as np
import pytest

from pepweave.analyses.metaprotein import gibbs, overlap
from pepweave.analyses.metaprotein.diagnostics import split_diagnostics
from pepweave.analyses.metaprotein.model import Data, Priors, Real, State

PRIORS = Priors(
    1,
    4,
    mean=0.5,
    mean_variance=0.8,
    loading=0.4,
    loading_variance=0.6,
    dense_variance=0.3,
    noise_shape=5,
    noise_rate=4,
)
OWN, FACTORS = np.array([0, 0, 1, 1, 2, -1]), 5
LIMITS = np.array([0.5, 0, -1, -np.inf, 0.3, -0.5], dtype=Real)
KNOWN, OFFSETS = np.array([[1, 1, 1, -1]], dtype=Real), np.linspace(-1, 1, 6)
IS_OWN = OWN[:, None] == np.arange(FACTORS)


def from_prior(rng, several):
    members = np.array([rng.choice(FACTORS, p=rng.dirichlet(counts)) for counts in np.where(IS_OWN, 4, 1)])
    loadings = rng.normal(0.4, 0.6**0.5, IS_OWN.shape if several else 6)
    if several:
        loadings *= rng.random(IS_OWN.shape) < np.where(IS_OWN, overlap.OWN_SHARE, rng.beta(1, 6, FACTORS))
    arrays = loadings, rng.normal(size=(FACTORS, 4)), rng.normal(0.5, 0.8**0.5, 6) - OFFSETS
    arrays += rng.normal(0, np.sqrt([0.8, 0.3]), (6, 2)), np.vstack([KNOWN, rng.normal(size=4)]), rng.gamma(5, 1 / 4, 6)
    return State(members, *(each.astype(Real) for each in arrays), None)


def fitted(state):
    loadings = state.loadings if state.loadings.ndim == 2 else np.eye(FACTORS)[state.members] * state.loadings[:, None]
    return loadings, state.means[:, None] + state.dense_loadings @ state.dense + loadings @ state.scores


def new_data(state, rng):
    """Values and gaps, from the model."""
    state.values = (fitted(state)[1] + rng.normal(size=(6, 4)) / np.sqrt(state.precisions)[:, None]).astype(Real)
    seen = (state.values > LIMITS[:, None]) & (rng.random((6, 4)) > rng.beta(*gibbs.LOSS_PRIOR, (6, 1)))
    return Data(state.values * seen, seen, LIMITS, OFFSETS, OWN, FACTORS, KNOWN)


def statistics(state, data):
    loadings, fit = fitted(state)
    used, misfit = loadings != 0, state.precisions[:, None] * (state.values - fit) ** 2
    parts = [loadings, state.scores, state.means + OFFSETS, state.dense_loadings, state.dense[1], state.precisions, fit]
    shared = [(used[0] & used[1]).sum(), (used[2] & used[5]).sum(), used[IS_OWN].mean(), used[5, 4], misfit.mean()]
    shared += [np.mean(~data.seen * (state.values - fit)), np.mean(~data.seen & (state.values > LIMITS[:, None]))]
    return [*shared, *(np.mean(each**power) for each in parts for power in (1, 2))]


def z_scores(sweep, rounds, candidates, priors=PRIORS):
    rng, several = np.random.default_rng(0), sweep is overlap.sweep
    direct = np.array([statistics(state := from_prior(rng, several), new_data(state, rng)) for _ in range(rounds // 2)])
    chain = []
    for _ in range(rounds):
        data = new_data(state, rng)
        sweep(state, data, priors, rng, candidates)
        chain.append(statistics(state, data))
    effective = split_diagnostics(np.array([chain]))[1]
    errors = np.sqrt(direct.var(axis=0) * (1 / len(direct) + 1 / effective))
    return np.abs(np.mean(chain, axis=0) - direct.mean(axis=0)) / errors


@pytest.mark.slow
@pytest.mark.parametrize(("sweep", "candidates"), [(gibbs.sweep, 2), (gibbs.sweep, 5), (overlap.sweep, 2)])
def test_the_sampler_leaves_the_joint_distribution_in_place(sweep, candidates):
    assert z_scores(sweep, 20_000, candidates).max() < 3.5


def test_a_short_run_passes_and_a_sampler_with_another_prior_does_not():
    assert z_scores(gibbs.sweep, 2000, 2).max() < 3.5
    assert z_scores(gibbs.sweep, 2000, 2, Priors(**vars(PRIORS) | {"own_count": 8})).max() > 5
