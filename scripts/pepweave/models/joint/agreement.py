"""Whether a protein's features agree on a contrast: a random effect of feature by condition."""

from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.models.design.model import Model
from pepweave.models.joint.noise import Noise
from pepweave.models.joint.solver import TAIL_DF, leverage, protein_chunks, solve, summing
from pepweave.models.linear.fit import fit_rows, one_by_one
from pepweave.models.linear.prior import fit_prior, moderate

PRIOR_FEATURES = 10  # what the scatter of all changing proteins is worth, beside a protein's own


@dataclass(frozen=True)
class Departures:
    """How far each feature's own contrasts are from its protein's. Biological variation cancels in that difference."""

    codes: Ints
    plain: Floats  # features x contrast rows
    plain_variance: Floats
    robust: Floats  # with outlying values held down, as in the protein's profile
    robust_variance: Floats


@dataclass(frozen=True)
class Agreement:
    shift: Floats  # proteins x contrast rows: what weighting the features more evenly adds to the estimate
    variance: Floats  # what their scatter adds to its variance
    features: Floats  # that can estimate the contrast
    scatter: float


def departures(values: Floats, codes: Ints, model: Model, noise: Noise) -> Departures:
    design, rows = model.design, model.contrast_rows
    effects, variances = (np.empty((2, len(values), len(rows))) for _ in range(2))
    squares, df = np.empty(codes.max() + 1), np.empty(codes.max() + 1)
    for chunk in protein_chunks(codes, values.shape[1]):
        found = solve(values, chunk, model.batch, noise.feature, noise.sample)
        both = [
            fit_rows(found.residuals, design, rows, weights=each, tests=one_by_one(len(rows)))
            for each in (found.expected_weights, found.weights)
        ]
        for at, fits in enumerate(both):
            effects[at, chunk.rows], variances[at, chunk.rows] = fits.estimate, fits.unscaled[:, :, 0]
        squares[chunk.proteins] = chunk.members @ np.nan_to_num(both[0].variance * both[0].df)
        df[chunk.proteins] = chunk.members @ (both[0].df * (1 - leverage(found, chunk)))
    df[df.round(9) < 0.5] = 0  # exactly a half is common, and must not fall by the order of a sum
    dispersion = divide(squares, df)
    dispersion = np.nan_to_num(moderate(dispersion, df, fit_prior(dispersion, df))[0], nan=1.0)
    variances *= np.maximum(dispersion, 1e-6)[codes, None]
    return Departures(codes, effects[0], variances[0], effects[1], variances[1])


def assess(found: Departures, own: slice, changing: Bools) -> Agreement:
    """Measure how far each protein's features disagree on a contrast.

    `changing` marks the proteins whose intensities alone would be called. Their scatter is allowed for in all.
    """
    codes, members = found.codes, summing(found.codes)
    chosen = changing[codes]
    scatter = _typical_scatter(found.plain[chosen, own], found.plain_variance[chosen, own].mean(axis=1), codes[chosen])

    variance = found.robust_variance[:, own].mean(axis=1)
    effects = np.nan_to_num(found.robust[:, own])
    sharp, even = np.nan_to_num(1 / variance), np.nan_to_num(1 / (variance + scatter**2))

    def mean(weights: Floats) -> Floats:
        return np.nan_to_num(divide(members @ (weights[:, None] * effects), (members @ weights)[:, None]))

    def misfit(centre: Floats) -> Floats:
        return even * ((effects - centre[codes]) ** 2).mean(axis=1)

    centre = start = mean(sharp)
    for _ in range(4):
        centre = mean(even * (TAIL_DF + 1) / (TAIL_DF + misfit(centre)))
    features = members @ (sharp > 0).astype(float)
    excess = (members @ misfit(centre) + PRIOR_FEATURES) / (np.maximum(features - 1, 0) + PRIOR_FEATURES)
    added = divide(np.maximum(excess, 1), members @ even) - divide(1.0, members @ sharp)
    return Agreement(centre - start, np.nan_to_num(added), features, scatter)


def _typical_scatter(effects: Floats, variance: Floats, codes: Ints) -> float:
    """The standard deviation at which half of the features are further from their protein than the median error."""
    from scipy.special import chdtri

    known = np.isfinite(variance)
    known &= np.bincount(codes, known, minlength=1)[codes] > 1
    if not known.any():
        return 0.0
    effects, variance, codes = effects[known], variance[known], np.unique(codes[known], return_inverse=True)[1]
    members, median = summing(codes), chdtri(effects.shape[1], 0.5)
    low, high = 0.0, 2 * float(np.abs(effects).max())
    for _ in range(24):
        scatter = (low + high) / 2
        weights = 1 / (variance + scatter**2)
        totals = members @ weights
        deviations = effects - (members @ (weights[:, None] * effects) / totals[:, None])[codes]
        squares = divide(weights * (deviations**2).sum(axis=1), 1 - weights / totals[codes])
        low, high = (scatter, high) if np.mean(squares > median) > 0.5 else (low, scatter)
    return low
