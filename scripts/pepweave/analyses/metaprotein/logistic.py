"""The evidence for many small logistic regressions at once, with normal priors and Laplace's approximation.

`rows` is candidates x samples, standardized, with a last row of zeros that an unused slot picks.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from pepweave.analyses.metaprotein.predictor import UNUSED
from pepweave.arrays import Floats, Ints

INTERCEPT_SD = 5.0
_CONVERGED = 1e-4  # Newton's decrement: twice what the log posterior can still gain
_MOST_ROUNDS = 100


class Fits(NamedTuple):
    terms: Ints  # models x slots
    coefficients: Floats  # the modes, the intercept first
    scores: Floats  # log of marginal likelihood x prior, up to a constant


def fit_models(rows: Floats, classes: Floats, terms: Ints, start: Floats, *, sd: float, log_odds: float) -> Fits:
    """Fit the models and score their evidence.

    `sd` is that of a coefficient's prior, and `log_odds` the prior odds of a term.
    """
    design = np.ones((*start.shape, len(classes)))
    design[:, 1:] = rows[terms]
    modes, evidence = laplace(design, classes, start, sd=sd)
    return Fits(terms, modes, evidence + log_odds * (terms != UNUSED).sum(axis=1))


def laplace(design: Floats, classes: Floats, start: Floats, *, sd: float) -> tuple[Floats, Floats]:
    """The modes and log marginal likelihoods for models x columns x samples, where the first column is constant.

    Newton's method runs on all models together. The prior keeps a mode finite when the classes are separated.
    """
    design = design * (2 * classes - 1)  # so that a positive logit is a right one
    prior, modes = _prior_precisions(start.shape[1] - 1, sd), start
    heights, misses = _log_posterior(design, modes, prior)
    for _ in range(_MOST_ROUNDS):
        curvature = (design * (misses * (1 - misses))[:, None]) @ design.mT + np.diag(prior)
        gradient = (design @ misses[..., None])[..., 0] - prior * modes
        step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        if (step * gradient).sum(axis=1).max() < _CONVERGED:
            break
        reached, misses = _log_posterior(design, modes + step, prior)
        while (overshot := reached < heights - 1e-9).any():
            step[overshot] /= 2
            reached, misses = _log_posterior(design, modes + step, prior)
        modes, heights = modes + step, reached
    return modes, heights + (np.log(prior).sum() - np.linalg.slogdet(curvature)[1]) / 2


def screen_neighbours(
    rows: Floats, classes: Floats, terms: Ints, coefficients: Floats, *, sd: float
) -> tuple[Floats, Floats]:
    """The change in log evidence for every addition, and every swap (terms x candidates), without fitting any.

    The log likelihood is taken as quadratic about the present mode, so each is a rank-one update.
    """
    candidates, design = rows[:-1], np.vstack([np.ones(len(classes)), rows[terms]])
    fitted = expit(coefficients @ design)
    weights = fitted * (1 - fitted)
    weighted = design * weights
    covariance = np.linalg.inv(weighted @ design.T + np.diag(_prior_precisions(len(terms), sd)))
    cross = weighted @ candidates.T
    explained = covariance @ cross
    gradient = candidates @ (classes - fitted)
    curvature = candidates**2 @ weights - (cross * explained).sum(axis=0) + sd**-2
    added = _gain(gradient, curvature, sd)

    variances, slopes = np.diag(covariance)[1:, None], coefficients[1:, None]
    freed = explained[1:] / variances
    swapped = _gain(gradient + freed * slopes, curvature + freed * explained[1:], sd)
    swapped -= _gain(slopes / variances, 1 / variances, sd)
    added[terms] = swapped[:, terms] = -np.inf
    return added, swapped


def _gain(gradient: Floats, curvature: Floats, sd: float) -> Floats:
    return (gradient**2 / curvature - np.log(curvature * sd**2)) / 2


def _prior_precisions(slots: int, sd: float) -> Floats:
    return np.array([INTERCEPT_SD] + [sd] * slots) ** -2.0


def _log_posterior(design: Floats, modes: Floats, prior: Floats) -> tuple[Floats, Floats]:
    """The log posterior, and each sample's fitted probability of the class that it is not in."""
    odds = 1 + np.exp(-np.maximum((modes[:, None] @ design)[:, 0], -700))
    return -np.log(odds).sum(axis=1) - modes**2 @ prior / 2, 1 - 1 / odds
