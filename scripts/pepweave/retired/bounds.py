"""The fold change of a protein that one side of a contrast lacks."""

from dataclasses import replace

import numpy as np

from pepweave.arrays import Floats, Ints, mean_observed
from pepweave.models.design.contrasts import Contrast
from pepweave.models.linear.chunks import chunks
from pepweave.models.linear.estimates import Estimates

SMALLEST_BOUND = 0.01  # keeps the sign of a protein that is seen only at the limit of detection


def detection_limit(values: Floats) -> float:
    """The intensity below which most values are missing, or the low end of the features where none is so faint."""
    totals, counts = np.hstack([(each.values.sum(0), each.counts) for each in chunks(values, None, cells_per_row=1)])
    means, share = totals[counts > 0] / counts[counts > 0], counts[counts > 0] / values.shape[1]
    order = np.argsort(means)
    # The split that best tells the features that are mostly missing from those that are mostly seen.
    split = int(np.argmax(np.cumsum(0.5 - share[order])))
    return float(max(means[order[split]], np.quantile(means, 0.05)))


def bounds(values: Floats, codes: Ints, contrast: Contrast, limit: float) -> Floats:
    """For a protein that one side lacks, how far its strongest feature is above the limit of detection; else NaN."""
    seen, sides = ~np.isnan(values), (contrast.numerator, contrast.denominator)
    above, below = (np.bincount(codes, (seen & side).any(axis=1)) > 0 for side in sides)
    one_sided = (above != below)[codes]
    strongest = np.full(len(above), np.nan)
    np.fmax.at(strongest, codes[one_sided], mean_observed(values[np.ix_(one_sided, sides[0] | sides[1])]))
    return np.where(above, 1, -1) * np.maximum(strongest - limit, SMALLEST_BOUND)


def bounded(estimates: Estimates, bound: Floats, contrast: Contrast) -> Estimates:
    if contrast.of_responses:  # a protein that a side lacks has no slope there
        return estimates.without(~np.isnan(bound))
    # A side's low depth can outweigh a protein's absence from it. That is no evidence for the opposite change.
    effect = np.where((bound * estimates.effect[:, 0] < 0)[:, None], 0.0, estimates.effect)
    return replace(estimates, effect=effect, bound=bound)
