"""The fold change of a protein that one side of a contrast lacks."""

from dataclasses import replace

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.models.design.contrasts import Contrast
from pepweave.models.joint.chances import Chances
from pepweave.models.linear.estimates import Estimates

_LEAST_SLOPE = 0.5  # where gaps are mostly random, a flatter curve would make every change huge
_LEAST_STATISTIC = 0.1


def absent_changes(chances: Chances, codes: Ints, present: Bools, contrast: Contrast, slope: float) -> Floats:
    """For a protein that one side lacks, the change at which that is about as likely as not; else NaN.

    It is the median-unbiased estimate of exact logistic regression (Hirji et al. 1989). `present` is proteins x
    samples, and `slope` is in log odds for each doubling.
    """
    sides = (contrast.numerator, contrast.denominator)
    above, below = (present @ side for side in sides)
    changes = np.full(len(present), np.nan)
    for sign, only, (seen, lacking) in ((1, above & ~below, sides), (-1, below & ~above, sides[::-1])):
        rows = np.flatnonzero(only[codes])
        rows = rows[chances.observed[np.ix_(rows, seen)].any(axis=1)]
        tries = chances.reach(rows)[:, lacking] @ np.exp(chances.depth[lacking])
        odds = np.bincount(codes[rows], chances.odds_within(rows, seen) * tries, minlength=len(present))
        # Nothing is seen half of the time if the odds sum to log 2. The added 1 keeps the sign where they are less.
        changes[only] = sign * np.log1p(odds[only] / np.log(2)) / max(slope, chances.level_slope, _LEAST_SLOPE)
    return changes


def with_absences(estimates: Estimates, changes: Floats, contrast: Contrast) -> Estimates:
    """Give those proteins their change, with the error that keeps their test as it is."""
    absent = ~np.isnan(changes)
    if contrast.of_responses:  # a protein that a side lacks has no slope there
        return estimates.without(absent)
    if not absent.any():
        return estimates
    # A side's low depth can outweigh a protein's absence from it. That is no evidence for the opposite change.
    statistic = np.maximum(estimates.statistic * np.sign(changes), _LEAST_STATISTIC)

    def rescaled(own: Estimates) -> Estimates:
        effect = np.where(absent, changes + 0 * statistic, own.effect[:, 0])  # no estimate stays none
        variance = np.where(absent, divide(changes, statistic) ** 2, own.covariance[:, 0, 0])
        return replace(own, effect=effect[:, None], covariance=variance[:, None, None])

    return replace(rescaled(estimates), floor=estimates.floor and rescaled(estimates.floor), bound=changes)
