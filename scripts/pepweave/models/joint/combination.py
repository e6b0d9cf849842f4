"""One estimate from two, the change in intensity and the change in detection, widened where features disagree."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pepweave.arrays import Floats, divide
from pepweave.models.joint.agreement import Agreement
from pepweave.models.joint.detection import DetectionEvidence
from pepweave.models.joint.series import SeriesFit
from pepweave.models.linear.estimates import Estimates

_EVIDENCE = np.array(["intensity", "intensity and detection", "detection"], dtype=object)
_NOTABLE_SHARE = 0.01


def combine(
    at: int, series: SeriesFit, agreements: Sequence[Agreement], detection: DetectionEvidence | None
) -> Estimates:
    """Combine the evidence on one contrast into one estimate."""
    result, added = series.estimates[at], np.zeros(len(series.dispersion))
    if agreements:
        result, added = replace(result, effect=result.effect + agreements[at].shift), agreements[at].variance
    share = np.zeros(len(added))
    if detection is not None:
        # Biological variation is common to both estimates, so only their technical errors decide the weights.
        own, others = series.error_share(at), detection.error_shares[at] if detection.error_shares else 1.0
        error = result.mean_variance * series.technical_share * own + added
        if agreements:
            error[agreements[at].features == 0] = np.nan  # different features on the two sides compare nothing
        other = detection.estimates[at].mean_variance * detection.technical_share * others
        if detection.emphasis:
            other /= np.maximum(detection.emphasis[at], 1e-9)
        share = np.where(np.isnan(other), 0.0, np.nan_to_num(error / (error + other), nan=1.0))
        # A subject's own deviation is one and the same in both estimates.
        correlation = np.sqrt(own * others) * detection.correlation + np.sqrt((1 - own) * (1 - others))
        result = _blend(result, detection.estimates[at], share, correlation)
    evidence = _EVIDENCE[(share > _NOTABLE_SHARE).astype(int) + (share == 1)]
    return replace(widened(result, (1 - share) ** 2 * added), evidence=evidence)


def _blend(intensity: Estimates, detection: Estimates, share: Floats, correlation: Floats) -> Estimates:
    """The weighted mean in which `detection` has the given share."""
    parts = ((intensity, 1 - share), (detection, share))
    effect = sum(np.where(weight[:, None] > 0, weight[:, None] * each.effect, 0) for each, weight in parts)
    covariance = sum(np.nan_to_num(weight[:, None, None] ** 2 * each.covariance) for each, weight in parts)
    first, second = (np.nan_to_num(weight**2 * each.mean_variance) for each, weight in parts)
    together = 1 + divide(2 * correlation * np.sqrt(first * second), first + second)
    # Both variances come from the same samples, so their degrees of freedom are averaged and not added.
    spread = np.nan_to_num(divide(first, intensity.df)) + np.nan_to_num(divide(second, detection.df))
    return Estimates(np.asarray(effect), covariance * together[:, None, None], divide(first + second, spread))


def widened(estimates: Estimates, variance: Floats) -> Estimates:
    """Add a known variance to an estimate's. The result is never taken as more significant than it was without."""
    covariance = estimates.covariance + variance[:, None, None] * np.eye(estimates.parts)
    growth = 1 + divide(variance, estimates.mean_variance)
    return replace(estimates, covariance=covariance, df=estimates.df * growth**2, floor=estimates)  # Satterthwaite
