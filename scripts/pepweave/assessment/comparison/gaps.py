"""Gaps that follow the data's own detection curve, and know nothing of the conditions."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, logit

from pepweave.arrays import Bools, Floats, Ints, mean_observed

_RIDGE = 0.01  # keeps the curve finite for a sample without gaps


@dataclass(frozen=True)
class Curve:
    """The log odds of detection are a sample's depth plus `slope` times the log2 intensity above `centre`."""

    depths: Floats
    slope: float
    centre: float

    @classmethod
    def of(cls, values: Floats) -> Self:
        """Fit the curve: a logistic regression on the rows' mean intensities, by Newton's method."""
        seen, level = ~np.isnan(values), mean_observed(values)
        centre = float(level.mean())
        level = level - centre
        found = np.zeros(values.shape[1] + 1)
        for _ in range(30):
            chance = expit(found[:-1] + found[-1] * level[:, None])
            misses, weights = seen - chance, chance * (1 - chance)
            curvature = np.diag(np.append(weights.sum(axis=0), level**2 @ weights.sum(axis=1)) + _RIDGE)
            curvature[-1, :-1] = curvature[:-1, -1] = level @ weights
            gradient = np.append(misses.sum(axis=0), level @ misses.sum(axis=1)) - _RIDGE * found
            found += (step := np.linalg.solve(curvature, gradient))
            if np.abs(step).max() < 1e-8:
                break
        return cls(found[:-1], max(float(found[-1]), 0.0), centre)

    def log_odds(self, values: Floats) -> Floats:
        return self.depths + self.slope * (values - self.centre)


def detection_margins(values: Floats, seen: Bools, strata: Ints, curve: Curve, rng: np.random.Generator) -> Floats:
    """How far each cell of `values` is above its feature's limit of detection, in log odds. A gap is negative.

    A feature has as many gaps in each stratum as it has in `seen`, dealt anew. A change of d in a cell's log2
    intensity moves its margin by `curve.slope` times d.
    """
    margins = curve.log_odds(values) + rng.logistic(size=values.shape)
    rows = np.arange(len(values))
    for stratum in range(strata.max() + 1):
        own = margins[:, strata == stratum]
        gaps = (~seen[:, strata == stratum]).sum(axis=1)
        ordered = np.pad(np.sort(own, axis=1), ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf))
        low, high = ordered[rows, gaps], ordered[rows, gaps + 1]
        # The feature's own limit scatters around the curve's, and lies where it gives that many gaps.
        limit = logit(expit(low) + rng.uniform(0.001, 0.999, len(rows)) * (expit(high) - expit(low)))
        limit = np.where(gaps == own.shape[1], np.inf, np.clip(limit, low + 1e-9, high - 1e-9))
        margins[:, strata == stratum] = own - limit[:, None]
    return margins
