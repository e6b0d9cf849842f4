"""The evidence for many small regressions at once, with normal priors and Laplace's approximation.

They are logistic where `classes` is an array of 0 and 1, and otherwise follow the `Likelihood` given in its place.
`rows` is candidates x samples, standardized, with a last row of zeros that an unused slot picks.
"""

from typing import NamedTuple

import numpy as np

from pepweave.analyses.metaprotein.likelihoods import Likelihood, Slopes, as_likelihood
from pepweave.analyses.metaprotein.predictor import UNUSED
from pepweave.arrays import Floats, Ints

INTERCEPT_SD = 5.0
_CONVERGED = 1e-4  # Newton's decrement: twice what the log posterior can still gain
_MOST_ROUNDS = 100


class Fits(NamedTuple):
    terms: Ints  # models x slots
    coefficients: Floats  # the modes, the intercept first
    scores: Floats  # log of marginal likelihood x prior, up to a constant


def fit_models(
    rows: Floats, classes: Floats | Likelihood, terms: Ints, start: Floats, *, sd: float, log_odds: float
) -> Fits:
    """Fit the models and score their evidence.

    `sd` is that of a coefficient's prior, and `log_odds` the prior odds of a term.
    """
    design = np.ones((*start.shape, rows.shape[1]))
    design[:, 1:] = rows[terms]
    modes, evidence = laplace(design, classes, start, sd=sd)
    return Fits(terms, modes, evidence + log_odds * (terms != UNUSED).sum(axis=1))


def laplace(design: Floats, classes: Floats | Likelihood, start: Floats, *, sd: float) -> tuple[Floats, Floats]:
    """The modes and log marginal likelihoods for models x columns x samples, where the first column is constant.

    Newton's method runs on all models together. The prior keeps a mode finite when the classes are separated.
    """
    likelihood, prior = as_likelihood(classes), _prior_precisions(start.shape[1] - 1, sd)
    modes, heights, curvature = find_modes(design, likelihood, start, prior, _CONVERGED)
    return modes, likelihood.evidence(heights) + (np.log(prior).sum() - np.linalg.slogdet(curvature)[1]) / 2


def find_modes(
    design: Floats, likelihood: Likelihood, modes: Floats, prior: Floats, tolerance: float
) -> tuple[Floats, Floats, Floats]:
    """Each model's mode, with the log posterior and its curvature there. `prior` holds the columns' precisions."""
    linear, here = _log_posterior(design, likelihood, modes, prior)
    for _ in range(_MOST_ROUNDS):
        curvature = likelihood.information(design, linear, here.weights) + np.diag(prior)
        gradient = (design @ here.residuals[..., None])[..., 0] - prior * modes
        step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        if (step * gradient).sum(axis=1).max() < tolerance:
            break
        linear, reached = _log_posterior(design, likelihood, modes + step, prior)
        while (overshot := reached.height < here.height - 1e-9).any():
            step[overshot] /= 2
            linear, reached = _log_posterior(design, likelihood, modes + step, prior)
        modes, here = modes + step, reached
    return modes, here.height, curvature


def screen_neighbours(
    rows: Floats, classes: Floats | Likelihood, terms: Ints, coefficients: Floats, *, sd: float
) -> tuple[Floats, Floats]:
    """The change in log evidence for every addition, and every swap (terms x candidates), without fitting any.

    The log likelihood is taken as quadratic about the present mode, so each is a rank-one update.
    """
    candidates, design = rows[:-1], np.vstack([np.ones(rows.shape[1]), rows[terms]])
    likelihood = as_likelihood(classes)
    _, residuals, weights = likelihood.at(coefficients @ design)
    noise = likelihood.noise(residuals)
    weighted = design * weights
    covariance = np.linalg.inv(weighted @ design.T + np.diag(_prior_precisions(len(terms), sd)))
    cross = weighted @ candidates.T
    explained = covariance @ cross
    gradient = candidates @ residuals / noise
    curvature = candidates**2 @ weights - (cross * explained).sum(axis=0) + sd**-2
    added = _gain(gradient, curvature, sd)

    variances, slopes = np.diag(covariance)[1:, None], coefficients[1:, None] / noise
    freed = explained[1:] / variances
    swapped = _gain(gradient + freed * slopes, curvature + freed * explained[1:], sd)
    swapped -= _gain(slopes / variances, 1 / variances, sd)
    added[terms] = swapped[:, terms] = -np.inf
    return added, swapped


def _gain(gradient: Floats, curvature: Floats, sd: float) -> Floats:
    return (gradient**2 / curvature - np.log(curvature * sd**2)) / 2


def _prior_precisions(slots: int, sd: float) -> Floats:
    return np.array([INTERCEPT_SD] + [sd] * slots) ** -2.0


def _log_posterior(design: Floats, likelihood: Likelihood, modes: Floats, prior: Floats) -> tuple[Floats, Slopes]:
    """The linear predictors, and the likelihood there with the prior added to its height."""
    linear = (modes[:, None] @ design)[:, 0]
    height, residuals, weights = likelihood.at(linear)
    return linear, Slopes(height - modes**2 @ prior / 2, residuals, weights)
