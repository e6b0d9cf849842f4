"""What the gaps say: a feature is detected more often in the samples that hold more of its protein."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.models.corrections import adjust
from pepweave.models.design.model import Model
from pepweave.models.joint.chances import PRIOR_SLOPE, PRIOR_SLOPE_PRECISION, Chances
from pepweave.models.joint.series import SeriesFit, fit_series
from pepweave.models.joint.solver import protein_chunks
from pepweave.models.linear.estimates import Estimates

_LEAST_SLOPE = 0.1
TELLING_SLOPE = 0.25  # below this the gaps are mostly random, and say little about the size of a change
_PRIOR_VALUES = 20  # what the trend of the residual correlations is worth
_FADINGS = np.linspace(0, 3, 13)  # the powers of a protein's rate of detection that its response may fade with
_FADING_PRECISION = 20.0  # of the belief that it does not fade
_SCALE_ERROR = 0.3  # of a change that is read from detection, as a share of it


@dataclass(frozen=True)
class DetectionEvidence:
    estimates: list[Estimates]  # of each contrast, as log2 changes
    technical_share: Floats
    correlation: Floats  # of its errors with those of the intensities
    slope: float
    error_shares: Sequence[Floats] = ()  # as in `SeriesFit`
    emphasis: Sequence[Floats] = ()  # for each contrast, a factor on its weight beside the intensities


def weigh_detection(
    observed: Bools,
    codes: Ints,
    model: Model,
    intensity: SeriesFit,
    changing: Sequence[Bools],
    *,
    levelled: bool,
    chances: Chances | None = None,
) -> DetectionEvidence:
    """Estimate each contrast from where a protein's features were detected.

    `changing` marks, for each contrast, the proteins whose intensities alone would be called.
    Without `chances`, they come from the gaps alone.
    """
    odds, information, telling = detection_series(observed, codes, levelled=levelled, chances=chances)
    # The likelihood gives the least variance. A condition in which a protein is never seen has none to tell of.
    pooled = replace(model, conditions=None)
    fit = fit_series(odds, information, pooled, count=telling, biological=False, least_dispersion=1.0)
    slope = _slope(intensity.estimates, fit.estimates, changing)
    # Counts of few features look alike in variance, which would promise more degrees of freedom than biology allows.
    estimates = []
    for each, other in zip(fit.estimates, intensity.estimates, strict=True):
        df = np.where(fit.dispersion == 1, np.inf, each.df)  # the least variance is known, not estimated
        df = np.fmin(df, np.fmax.reduce(other.df))
        estimates.append(Estimates(each.effect / slope, each.covariance / slope**2, df))
    correlation = _residual_correlation(intensity.residuals, fit.residuals, telling)
    overall, *rates = _rates(observed, codes, model, chances.possible if chances else None)
    # Gaps that lie in other conditions must not count as a sign that the compared ones are alike.
    relevance = (np.fmin(divide(rate * (1 - rate), overall * (1 - overall)), 1) for rate in rates)
    emphasis = [
        own / each for own, each in zip(relevance, _responses(intensity.estimates, estimates, rates), strict=True)
    ]
    return DetectionEvidence(estimates, 1 / fit.dispersion, correlation, slope, fit.error_shares, emphasis)


def detection_series(
    observed: Bools, codes: Ints, *, levelled: bool, chances: Chances | None = None
) -> tuple[Floats, Floats, Floats]:
    """Each protein's log odds of detection in each sample, their precision, and its features that have gaps.

    Each value and precision make a parabola with the slope and the height of that cell's log likelihood. A linear model
    of them thus gives the likelihood ratio, also where a condition has only gaps and its own odds have no estimate.
    """
    from scipy.special import xlogy

    chances = chances or Chances.of(observed, levelled=levelled)
    counts = observed.sum(axis=1)
    telling = (counts > 0) & (counts < chances.trials())
    odds, precision = (np.empty((codes.max() + 1, observed.shape[1])) for _ in range(2))
    for chunk in protein_chunks(codes, observed.shape[1]):
        rows, members = chunk.rows[telling[chunk.rows]], chunk.members[:, telling[chunk.rows]]
        seen, (chance, surprise) = observed[rows], chances.fitted(rows)
        found, expected, trials = (members @ each for each in (seen, chance, chance > 0))
        information, score = members @ (chance * (1 - chance)), found - expected
        hidden, unexpected = trials - found, trials - expected
        binomial = 2 * (xlogy(found, divide(found, expected)) + xlogy(hidden, divide(hidden, unexpected)))
        deviance = binomial * divide(expected * unexpected, trials * information)  # unlike chances vary less
        # Biology ties several features' gaps together, and only weights that ignore the outcome measure that fairly.
        exactness = np.where(np.abs(score) > 1e-4, divide(1.0, trials), 0.0)
        weight = information * divide(score**2, deviance * information) ** exactness
        # Gaps far above the limit are surprising wherever they fall. A condition that explains them earns that too.
        total = members @ (-2 * np.log(np.where(seen, chance, 1 - chance)).sum(axis=1))
        precision[chunk.proteins] = weight / (1 + np.nan_to_num(divide(members @ surprise, total)))[:, None]
        odds[chunk.proteins] = divide(score, precision[chunk.proteins])
    return odds, precision, np.bincount(codes, telling).astype(float)


def _rates(observed: Bools, codes: Ints, model: Model, possible: Bools | None) -> list[Floats]:
    """How often a protein's features were seen: in all samples, then in each contrast's. Frequent ones count more."""
    found, tried = (np.empty((codes.max() + 1, observed.shape[1])) for _ in range(2))
    for chunk in protein_chunks(codes, observed.shape[1]):
        seen = observed[chunk.rows]
        weights = seen.sum(axis=1, keepdims=True) ** 2.0
        found[chunk.proteins] = chunk.members @ (weights * seen)
        tried[chunk.proteins] = chunk.members @ (weights if possible is None else weights * possible[chunk.rows])
    sides = [np.ones(observed.shape[1]), *(each.numerator | each.denominator for each in model.contrasts)]
    return [np.nan_to_num(divide(found @ side, tried @ side), nan=1.0) for side in sides]


def _responses(changes: Sequence[Estimates], detected: Sequence[Estimates], rates: Sequence[Floats]) -> list[Floats]:
    """The values of a rarely seen protein may be mostly noise at the limit, and show little of a change.

    How much is learnt from the proteins whose detection alone would be called.
    """
    misfit = _FADING_PRECISION * _FADINGS**2
    for change, other, rate in zip(changes, detected, rates, strict=True):
        chosen = (adjust(other.p_values(), "bh") <= 0.05) & np.isfinite(change.mean_variance)
        seen, full = change.effect[chosen], other.effect[chosen]
        variance = change.mean_variance[chosen, None] + (_SCALE_ERROR * full) ** 2
        misfit = misfit + ((seen - rate[chosen, None] ** _FADINGS[:, None, None] * full) ** 2 / variance).sum((1, 2))
    return [np.maximum(rate ** _FADINGS[misfit.argmin()], 1e-6) for rate in rates]


def _slope(changes: Sequence[Estimates], odds: Sequence[Estimates], changing: Sequence[Bools]) -> float:
    """Log odds for each log2 unit, by regression over the proteins whose intensities clearly change."""
    products, squares = PRIOR_SLOPE_PRECISION * PRIOR_SLOPE, PRIOR_SLOPE_PRECISION
    for change, response, chosen in zip(changes, odds, changing, strict=True):
        weighted = (change.effect / response.mean_variance[:, None])[chosen]
        products += float(np.nansum(weighted * response.effect[chosen]))
        squares += float(np.nansum(weighted * change.effect[chosen]))
    return max(products / squares, _LEAST_SLOPE)


def _residual_correlation(first: Floats, second: Floats, features: Floats) -> Floats:
    """How the two series' errors go together, as biological variation makes them; shrunk to a trend in `features`."""
    squares = np.nansum(first**2, axis=1), np.nansum(second**2, axis=1)
    own = divide(np.nansum(first * second, axis=1), np.sqrt(squares[0] * squares[1]))
    known = np.isfinite(own) & (squares[0] > 1e-9) & (squares[1] > 1e-9)
    basis = np.column_stack([np.ones(len(own)), np.log(np.maximum(features, 1))])
    trend = basis @ np.linalg.lstsq(basis[known], own[known])[0]
    values = known * (~np.isnan(first)).sum(axis=1)
    return np.clip((values * np.where(known, own, 0) + _PRIOR_VALUES * trend) / (values + _PRIOR_VALUES), 0, 0.95)
