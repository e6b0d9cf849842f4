"""The scores of new samples, given the loadings of each saved draw."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse
from scipy.special import ndtr

from pepweave.analyses.metaprotein.gibbs import LOSS_PRIOR
from pepweave.arrays import Floats, Ints

_OFFSET_SD = 100.0  # log2: a sample's offset is as good as free
_TOLERANCE = 1e-6
_CENTRING_ROUNDS, _CENTRING_DRAWS = 10, 3


@dataclass(frozen=True, eq=False)
class Parameters:
    """The arrays of `Draws` that belong to features. Their first axes are the draw and the feature."""

    members: np.ndarray
    loadings: np.ndarray
    means: np.ndarray
    dense_loadings: np.ndarray
    precisions: np.ndarray

    def __len__(self) -> int:
        return len(self.means)

    def take_features(self, rows: Ints) -> Self:
        return type(self)(**{name: array[:, rows] for name, array in vars(self).items()})

    def design(self, draw: int, *, factors: int, offset: bool) -> sparse.csr_array:
        """The design matrix: features x (factors, dense factors, offset). Each of these has a standard normal prior."""
        features, slots = self.members.shape[1:]
        entries = self.loadings[draw].ravel(), self.members[draw].ravel(), np.arange(features + 1) * slots
        dense = np.hstack([self.dense_loadings[draw], np.full((features, int(offset)), _OFFSET_SD)])
        parts = [sparse.csr_array(entries, shape=(features, factors)), sparse.csr_array(dense)]
        return sparse.hstack(parts, format="csr", dtype=float)


@dataclass(frozen=True, eq=False)
class Projection:
    scores: Floats  # draws x factors x samples: one draw from the posterior for each saved draw
    dense: Floats  # draws x dense factors x samples
    mean: Floats  # factors x samples: the scores' posterior mean, free of the noise of those draws
    sd: Floats


def project(
    values: Floats, parameters: Parameters, *, factors: int, own_means: bool, gaps: str = "random"
) -> Projection:
    """Estimate the factor scores of new samples.

    `values` has the rows of `parameters`. Without `own_means`, the training means and an offset for each sample.

    Gaps count as `low` only with `own_means`, since only a cohort shows its own limits of detection.
    All samples get the same random numbers, so that no result depends on a sample's name or place.
    """
    rng, trust = np.random.default_rng(0), 1.0 - np.isnan(values)
    if own_means:
        values, trust = _centred(values, parameters, factors, gaps)
    means, errors, variances = [], [], []
    for draw in range(len(parameters)):
        design, tau = parameters.design(draw, factors=factors, offset=not own_means), parameters.precisions[draw]
        weights = trust * tau[:, None]
        residuals = values if own_means else np.nan_to_num(values - parameters.means[draw][:, None])
        means.append(_solve(design, weights, design.T @ (weights * residuals)))
        # Solving for noise with the precision as its covariance gives noise with the posterior's covariance.
        noise = design.T @ (np.sqrt(weights) * rng.standard_normal((len(values), 1)))
        noise += rng.standard_normal((len(noise), 1))
        errors.append(_solve(design, weights, noise))
        # A score's variance given the others is exact, so that only what they add is estimated from the few draws.
        diagonal = _diagonal(design, weights)
        variances.append(1 / diagonal + (errors[-1] - noise / diagonal) ** 2)
    mean = np.array(means)
    drawn, sd = mean + errors, np.sqrt(mean.var(axis=0) + np.mean(variances, axis=0))
    dense = slice(factors, factors + parameters.dense_loadings.shape[2])
    return Projection(drawn[:, :factors], drawn[:, dense], mean.mean(axis=0)[:factors], sd[:factors])


def _centred(values: Floats, parameters: Parameters, factors: int, gaps: str) -> tuple[Floats, Floats]:
    """The values less each feature's level in the average sample, and their weights: 1 for a measured value.

    A feature's plain mean is too high if it is missing where it is low, so levels and scores are fitted in turn.
    """
    seen, limits = ~np.isnan(values), np.nanmin(values, axis=1, keepdims=True)
    filled, trust = np.where(seen, values, limits), np.where(seen, 1.0, 0.3 * (gaps == "low"))
    spreads, chances = parameters.precisions.mean(axis=0)[:, None] ** -0.5, np.full_like(limits, 0.1)
    centres = np.average(filled, axis=1, weights=trust, keepdims=True)
    for _ in range(_CENTRING_ROUNDS):
        fitted = np.mean(list(_fits(filled - centres, trust, parameters, factors)), axis=0)
        centres = np.average(filled - fitted, axis=1, weights=trust, keepdims=True)
        if gaps == "low":
            shifts, weights, lost = _gap_evidence((limits - centres - fitted) / spreads, chances)
            filled, trust = np.where(seen, values, centres + fitted + spreads * shifts), np.where(seen, 1, weights)
            lost, counts = (lost * ~seen).sum(axis=1, keepdims=True), seen.sum(axis=1, keepdims=True)
            chances = (LOSS_PRIOR[0] + lost) / (sum(LOSS_PRIOR) + lost + counts)
    return filled - centres, trust


def _gap_evidence(limits: Floats, chances: Floats) -> tuple[Floats, Floats, Floats]:
    """A value and a weight that pull on the scores as a gap does, and the chance that it was lost above the limit.

    The gap's likelihood is the sampler's. The limits and values are in standard deviations from the fitted value.
    """
    below = ndtr(limits)
    likelihood = below + chances * (1 - below)
    pull = (1 - chances) * np.exp(-(limits**2) / 2) / np.sqrt(2 * np.pi) / likelihood
    weights = np.clip(pull * (pull + np.maximum(limits, 0.5)), 1e-9, 1)
    return -pull / weights, weights, 1 - below / likelihood


def _fits(residuals: Floats, trust: Floats, parameters: Parameters, factors: int) -> Iterator[Floats]:
    for draw in np.linspace(0, len(parameters) - 1, _CENTRING_DRAWS).astype(int):
        design = parameters.design(draw, factors=factors, offset=False)
        weights = trust * parameters.precisions[draw][:, None]
        scores = _solve(design, weights, design.T @ (weights * residuals))
        yield design @ (scores - scores.mean(axis=1, keepdims=True))


def _diagonal(design: sparse.csr_array, weights: Floats) -> Floats:
    return 1 + design.power(2).T @ weights


def _solve(design: sparse.csr_array, weights: Floats, linear: Floats) -> Floats:
    """Solve for (I + L' W L)^-1 b, where each sample has its own W and b, by conjugate gradients for all at once.

    With one slot the matrix is diagonal but for the dense factors, and a few steps are exact.
    """
    diagonal = _diagonal(design, weights)
    solution, rest = np.zeros_like(linear), linear.copy()
    direction = rest / diagonal
    size = (rest * direction).sum(axis=0)
    for _ in range(100 + 10 * len(linear)):
        if not (active := size > _TOLERANCE**2).any():
            return solution
        image = direction + design.T @ (weights * (design @ direction))
        step = np.divide(size, (direction * image).sum(axis=0), out=np.zeros_like(size), where=active)
        solution += step * direction
        rest -= step * image
        before, size = size, (rest**2 / diagonal).sum(axis=0)
        direction = rest / diagonal + np.divide(size, before, out=np.zeros_like(size), where=active) * direction
    raise ArithmeticError("the projection did not converge")
