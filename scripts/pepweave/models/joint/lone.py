"""A group of one sample has no replicate to show its noise, but the bulk of its proteins can."""

from dataclasses import replace

import numpy as np

from pepweave.models.design.contrasts import Contrast
from pepweave.models.linear.estimates import Estimates

_BULK = 0.3  # the share of the rows, those nearest to no change, that is judged
_MOST_CHANGING = 0.25  # a share of the rows; more than that is taken for noise
_FEWEST_ROWS = 100


def lone_sample_factor(estimates: Estimates, contrast: Contrast) -> float:
    """By how much the errors must grow for the bulk of the rows to look unchanged, if a side has only one sample."""
    from scipy.special import ndtri

    if min(contrast.numerator.sum(), contrast.denominator.sum()) > 1:
        return 1.0
    p_values = estimates.p_values()
    if np.isfinite(p_values).sum() < _FEWEST_ROWS:
        return 1.0
    allowed = ndtri((1 - _BULK / (1 - _MOST_CHANGING)) / 2)
    return max(float(ndtri(max(np.nanquantile(p_values, 1 - _BULK), 1e-12) / 2) / allowed), 1.0)


def with_larger_errors(estimates: Estimates, factor: float) -> Estimates:
    floor = estimates.floor and with_larger_errors(estimates.floor, factor)
    return replace(estimates, covariance=estimates.covariance * factor**2, floor=floor)
