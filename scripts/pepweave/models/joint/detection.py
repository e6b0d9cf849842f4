"""What the gaps say: a feature is detected more often in the samples that hold more of its protein."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.models.design.model import Model
from pepweave.models.joint.series import SeriesFit, fit_series
from pepweave.models.joint.solver import protein_chunks, summing
from pepweave.models.linear.estimates import Estimates

PRIOR_SLOPE = 1.0  # log odds of detection for each doubling, until proteins that change say otherwise
_PRIOR_SLOPE_PRECISION = 4.0
_LEAST_SLOPE = 0.1
TELLING_SLOPE = 0.25  # below this the gaps are mostly random, and say nothing about the size of a change
_LEAST_DISPERSION = 0.5  # less means that the gaps follow the design, and not that they are precise
_PRIOR_VALUES = 20  # what the trend of the residual correlations is worth


@dataclass(frozen=True)
class DetectionEvidence:
    estimates: list[Estimates]  # of each contrast, as log2 changes
    technical_share: Floats
    correlation: Floats  # of its errors with those of the intensities
    slope: float
    error_shares: Sequence[Floats] = ()  # as in `SeriesFit`


def weigh_detection(
    observed: Bools, codes: Ints, model: Model, intensity: SeriesFit, changing: Sequence[Bools], *, levelled: bool
) -> DetectionEvidence:
    """Estimate each contrast from how often a protein's features were detected.

    `changing` marks, for each contrast, the proteins whose intensities alone would be called.

    Unless the samples were `levelled` on their bulk, a sample with fewer features is taken to hold less protein.
    """
    odds, information, telling = detection_series(observed, codes, levelled=levelled)
    fit = fit_series(odds, information, model, count=telling, biological=False, least_dispersion=_LEAST_DISPERSION)
    slope = _slope(intensity.estimates, fit.estimates, changing)
    # Counts of few features look alike in variance, which would promise more degrees of freedom than biology allows.
    estimates = [
        Estimates(each.effect / slope, each.covariance / slope**2, np.minimum(each.df, np.fmax.reduce(other.df)))
        for each, other in zip(fit.estimates, intensity.estimates, strict=True)
    ]
    correlation = _residual_correlation(intensity.residuals, fit.residuals, telling)
    return DetectionEvidence(estimates, 1 / np.maximum(fit.dispersion, 1), correlation, slope, fit.error_shares)


def detection_series(observed: Bools, codes: Ints, *, levelled: bool) -> tuple[Floats, Floats, Floats]:
    """Each protein's log odds of detection in each sample, their precision, and its features that have gaps.

    The odds are one Newton step from the model in which only the feature and the sample's depth matter.
    """
    counts, samples = observed.sum(axis=1), observed.shape[1]
    even = np.repeat((np.arange(samples + 1)[:, None] + 0.5) / (samples + 1), samples, axis=1)
    chance = _chances(observed, counts) if levelled else even
    telling = (counts > 0) & (counts < samples)
    detected = np.empty((codes.max() + 1, samples))
    for chunk in protein_chunks(codes, samples):
        detected[chunk.proteins] = chunk.members @ (observed[chunk.rows] & telling[chunk.rows, None])
    # Features with as many values have the same chances, so it is enough to know how many of each a protein has.
    tally = (summing(codes) * telling) @ summing(counts).T
    chance = chance[: tally.shape[1]]
    information = tally @ (chance * (1 - chance))
    return divide(detected - tally @ chance, information), information, np.bincount(codes, telling).astype(float)


def _chances(observed: Bools, counts: Ints) -> Floats:
    """The chance of detection by a feature's number of values and by sample: a Rasch model, half a count added."""
    from scipy.special import expit, logit

    samples = observed.shape[1]
    features, totals = np.bincount(counts, minlength=samples + 1), observed.sum(axis=0)
    possible = np.arange(samples + 1)
    ease, depth = logit((possible + 0.5) / (samples + 1)), np.zeros(samples)
    for _ in range(25):
        chance = expit(ease[:, None] + depth)
        depth += np.clip((totals - features @ chance) / (features @ (chance * (1 - chance)) + 1), -1, 1)
        depth = np.clip(depth - depth.mean(), -8, 8)
        chance = expit(ease[:, None] + depth)
        surplus = possible + 0.5 - expit(ease) - chance.sum(axis=1)
        ease += np.clip(surplus / ((chance * (1 - chance)).sum(axis=1) + 0.25), -1, 1)
    return expit(ease[:, None] + depth)


def _slope(changes: Sequence[Estimates], odds: Sequence[Estimates], changing: Sequence[Bools]) -> float:
    """Log odds for each log2 unit, by regression over the proteins whose intensities clearly change."""
    products, squares = _PRIOR_SLOPE_PRECISION * PRIOR_SLOPE, _PRIOR_SLOPE_PRECISION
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
