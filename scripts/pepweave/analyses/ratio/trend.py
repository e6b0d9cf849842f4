"""Whether a run's ratios drift with abundance, and whether the runs' medians follow the labels."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from pepweave.arrays import Floats
from pepweave.preprocessing.normalization.curve import robust_curve

NOTABLE_TREND = 0.2  # log2
TREND_LEVEL = 1e-4  # strict, since one run's trend decides for all
NOTABLE_SHIFT = 0.25  # log2


@dataclass(frozen=True)
class Trend:
    curve: Floats
    size: float  # how far the curve moves over the middle 90% of the abundances
    p_value: float

    @property
    def is_clear(self) -> bool:
        return self.size >= NOTABLE_TREND and self.p_value <= TREND_LEVEL


def measure_trend(abundance: Floats, ratios: Floats, *, span: float) -> Trend:
    curve = robust_curve(abundance, ratios, span=span)
    known = ~np.isnan(curve + ratios)
    if known.sum() < 10:
        return Trend(curve, 0.0, 1.0)
    x, y, fitted = abundance[known], ratios[known], curve[known]
    low, high = np.quantile(x, [0.05, 0.95])
    # A rank test of the tenths of abundance against each other, so that changed proteins do not pass for a trend.
    tenth = np.searchsorted(np.quantile(x, np.arange(1, 10) / 10), x)
    ordered = np.sort(y)
    ranks = (np.searchsorted(ordered, y) + np.searchsorted(ordered, y, side="right")) / 2.0
    ranks -= ranks.mean()
    counts = np.bincount(tenth)
    between = (np.bincount(tenth, ranks)[counts > 0] ** 2 / counts[counts > 0]).sum()
    statistic = between / ranks.var() if ranks.any() else 0.0  # Kruskal and Wallis's
    size = float(np.ptp(fitted[(x >= low) & (x <= high)]))
    return Trend(curve, size, float(chdtrc(max(np.count_nonzero(counts) - 1, 1), statistic)))


def shift_that_follows_labels(medians: Floats, labels: Floats, label_effects: Floats) -> float:
    """How far the conditions move the runs' medians, if they explain most of them; else 0."""
    known = ~np.isnan(medians)
    medians, labels, label_effects = medians[known], labels[known], label_effects[known]
    joined = np.hstack([labels, label_effects])
    if np.linalg.matrix_rank(joined) == np.linalg.matrix_rank(labels) + np.linalg.matrix_rank(label_effects):
        # With swaps, a label that is always in excess can be told from a condition that is.
        medians = medians - label_effects @ np.linalg.lstsq(joined, medians)[0][labels.shape[1] :]
    fitted = labels @ np.linalg.lstsq(labels, medians)[0]
    size = float(np.abs(fitted).max(initial=0))
    return size if size >= NOTABLE_SHIFT and fitted @ fitted >= 0.5 * (medians @ medians) else 0.0
