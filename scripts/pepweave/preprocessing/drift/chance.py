"""Whether the features follow the run order more closely than they follow the same runs in other orders."""

import numpy as np

from pepweave.arrays import Bools, Floats, mean_observed
from pepweave.models.design.drift import span_of
from pepweave.preprocessing.drift.curves import SLIGHT_RIDGE, Runs

_ORDERS = 999
LEAST_CHANCE = 1 / (_ORDERS + 1)


def chance_of(runs: Runs, basis: Floats) -> float:
    """The share of shuffled orders in which the basis explains as much of the residuals, over all features.

    A unit's runs move together, so that repeated injections side by side do not pass for drift.
    """
    found, expected = _correlations(runs.some_features())
    units, rng = runs.units, np.random.default_rng(0)
    members = np.eye(units.max() + 1)[units]
    means = members.T @ basis / members.sum(axis=0)[:, None]
    by_unit = np.argsort(units, kind="stable")
    within = np.empty((_ORDERS, len(units)), dtype=np.intp)
    within[:, by_unit] = np.argsort(units + rng.random(within.shape), axis=1)
    between = np.argsort(rng.random((_ORDERS, len(means))), axis=1)[:, units]
    bases = np.concatenate([basis[None], means[between] + (basis - means[units])[within]]).transpose(0, 2, 1)
    explained, usual = ((np.tensordot(bases, each, 1) * bases).sum(axis=(1, 2)) for each in (found, expected))
    scores = explained / np.maximum(usual, 1e-12)
    return float(np.mean(scores >= scores[0] * (1 - 1e-9)))


def _correlations(runs: Runs) -> tuple[Floats, Floats]:
    """Between the runs' residuals: as found, and as fitting the design to independent values would make them."""
    seen = ~np.isnan(runs.values)
    values = np.nan_to_num(runs.values - mean_observed(runs.values)[:, None])
    design = seen[:, :, None] * span_of(runs.design)
    solver = np.linalg.solve(design.mT @ design + SLIGHT_RIDGE * np.eye(design.shape[2]), design.mT)
    residuals = values - (design @ (solver @ values[:, :, None]))[:, :, 0]
    spare = seen.sum(axis=1) - np.einsum("fnd,fdn->f", design, solver)
    squares = (residuals**2).sum(axis=1)
    usable = (spare > 0.5) & (squares > 1e-9)
    scaled = residuals[usable] * np.sqrt(spare[usable] / squares[usable])[:, None]
    expected = np.diag(seen[usable].sum(axis=0)) - np.tensordot(design[usable], solver[usable], ([0, 2], [0, 1]))
    informative = np.diag(expected) > 1e-3 * max(usable.sum(), 1)  # not so a run that has a level to itself
    return _scaled(scaled.T @ scaled, informative), _scaled(expected, informative)


def _scaled(products: Floats, kept: Bools) -> Floats:
    factors = kept / np.sqrt(np.maximum(np.diag(products), 1e-12))
    return products * factors * factors[:, None]
