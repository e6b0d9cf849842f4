"""The chance that a feature is seen in a sample, if no condition matters.

It must get past the sample's limit, and then be identified, with log odds of its ease plus the sample's depth.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, mean_observed
from pepweave.models.joint.limits import Limits
from pepweave.models.linear.chunks import chunks

PRIOR_SLOPE = 1.0  # log odds of detection for each doubling, until the data say otherwise
PRIOR_SLOPE_PRECISION = 4.0
_LEAST_SPREAD = 0.25
_FLATTENING = 0.346  # a normal spread v flattens a logistic curve by sqrt(1 + 0.346 v) (Zeger et al. 1988)
_CELLS_FOR_DEPTH = 1_000_000
_CHANGING_WEIGHT = 0.02  # a protein that changes says little about depth; where all do, they count alike
_CERTAINTY = 1e-4


@dataclass(frozen=True)
class Chances:
    observed: Bools
    possible: Bools | None  # false in the plexes that lack a feature altogether
    values: Floats | None
    limits: Limits | None
    depth: Floats  # of each sample
    expected_ease: Floats  # of features as intense as each one
    spread: float = np.inf  # the variance of the features' ease about that
    level_slope: float = 0.0  # of the ease on the log2 intensity

    @classmethod
    def of(
        cls,
        observed: Bools,
        values: Floats | None = None,
        *,
        levelled: bool,
        limits: Limits | None = None,
        plexes: Ints | None = None,
        conditions: Ints | None = None,
        changing: Bools | None = None,
    ) -> Self:
        """Unless the samples were `levelled` on their bulk, one with fewer features is taken to hold less protein."""
        possible = None
        if plexes is not None:
            possible = np.column_stack([observed[:, plexes == each].any(axis=1) for each in range(plexes.max() + 1)])
            possible = possible[:, plexes]
        found = cls(observed, possible, values, limits, np.zeros(observed.shape[1]), np.zeros(len(observed)))
        order = observed.sum(axis=1).astype(float)
        if values is not None:
            order = np.hstack([mean_observed(values[each.rows]) for each in chunks(values, None, cells_per_row=1)])
            found = found._with_curve(order, conditions)
        if not levelled:
            return found
        rows = np.argsort(order, kind="stable")[:: 1 + observed.size // _CELLS_FOR_DEPTH]
        weights = np.ones(len(rows)) if changing is None else np.where(changing[rows], _CHANGING_WEIGHT, 1.0)
        return replace(found, depth=_depths(observed[rows], found.reach(rows), weights))

    def trials(self, samples: Bools | slice = slice(None)) -> Floats:
        """In how many of the samples each feature could have been seen."""
        if self.possible is None:
            return np.full(len(self.observed), float(len(self.depth[samples])))
        return self.possible[:, samples].sum(axis=1).astype(float)

    def reach(self, rows: Ints) -> Floats:
        """The chance of getting past each sample's limit, which is 0 in a plex that lacks the feature."""
        reach = np.ones((len(rows), len(self.depth))) if self.possible is None else self.possible[rows].astype(float)
        return reach if self.limits is None or self.values is None else reach * self.limits.reach(self.values[rows])

    def fitted(self, rows: Ints) -> tuple[Floats, Floats]:
        """These features' chances in each sample, and a deviance: how odd their gaps are for their intensity."""
        reach, counts = self.reach(rows), self.observed[rows].sum(axis=1)
        ease = _first_ease(counts, reach)
        for _ in range(6):
            ease += _ease_step(counts, reach, ease, self.depth)
        chance = np.where(reach > 0, np.clip(reach * _identified(ease, self.depth), _CERTAINTY, 1 - _CERTAINTY), 0.0)
        error = _ease_variance(ease, (reach > 0).sum(axis=1))
        return chance, np.maximum(self.expected_ease[rows] - ease, 0) ** 2 / (self.spread + error)

    def odds_within(self, rows: Ints, samples: Bools) -> Floats:
        """These features' odds of being identified in some samples, from their counts there and their intensity."""
        counts = self.observed[np.ix_(rows, samples)].sum(axis=1)
        trials = np.maximum(self.reach(rows)[:, samples].sum(axis=1), counts)
        ease = np.log((counts + 0.5) / (trials - counts + 0.5)) - self.depth[samples].mean()
        if np.isinf(self.spread):
            return np.exp(ease)
        expected, error = self.expected_ease[rows], _ease_variance(ease, trials)
        blended = ease + (expected - ease) * error / (error + self.spread)
        # Being seen every time puts no upper limit on the odds.
        return np.exp(np.where(counts >= trials, np.maximum(blended, expected), blended))

    def _with_curve(self, level: Floats, conditions: Ints | None) -> Self:
        """Fit how detection rises with intensity. Only replicates are compared, or on/off proteins would flatten it."""
        from scipy.special import expit

        if conditions is None or np.bincount(conditions).max() < 2:
            conditions = np.zeros(len(self.depth), int)
        hits, misses = np.zeros(len(level)), np.zeros(len(level))
        for members in (conditions == each for each in np.unique(conditions)):
            seen = self.observed[:, members].sum(axis=1)
            # A sample is on trial if another replicate shows that the feature is there.
            hits += seen * (seen > 1)
            misses += (self.trials(members) - seen) * (seen > 0)
        basis = np.column_stack([np.ones(len(level)), np.nan_to_num(level - mean_observed(level))])
        prior, precision = np.array([0.0, PRIOR_SLOPE]), np.diag([1.0, PRIOR_SLOPE_PRECISION])
        curve = np.zeros(2)
        for _ in range(20):
            chance = expit(basis @ curve)
            information = (basis.T * (chance * (1 - chance) * (hits + misses))) @ basis + precision
            score = basis.T @ (hits - (hits + misses) * chance) + precision @ (prior - curve)
            curve += np.clip(np.linalg.solve(information, score), -1, 1)
        curve[1] = max(curve[1], 0.0)
        counts, trials, typical = self.observed.sum(axis=1), self.trials(), basis @ curve
        ease = np.log((counts + 0.5) / (trials - counts + 0.5))
        # A feature that is nearly always or nearly never seen cannot show its own ease.
        telling = (counts > 0) & (expit(typical) > 0.2) & (expit(typical) < 0.9)
        excess = ((ease - typical) ** 2 - _ease_variance(ease, trials))[telling]
        spread = max(float(excess.mean()), _LEAST_SPREAD) if telling.any() else 1.0
        steeper = float(np.sqrt(1 + _FLATTENING * spread))
        return replace(self, expected_ease=typical * steeper, spread=spread, level_slope=float(curve[1]) * steeper)


def _depths(observed: Bools, reach: Floats, weights: Floats) -> Floats:
    counts, totals = observed.sum(axis=1), weights @ observed
    ease, depth = _first_ease(counts, reach), np.zeros(observed.shape[1])
    for _ in range(8):
        ease += _ease_step(counts, reach, ease, depth)
        identified = _identified(ease, depth)
        chance = reach * identified
        depth += np.clip((totals - weights @ chance) / (weights @ (chance * (1 - identified)) + 1), -1, 1)
        depth = np.clip(depth - depth.mean(), -8, 8)
    return depth


def _identified(ease: Floats, depth: Floats) -> Floats:
    return 1 / (1 + np.exp(-ease)[:, None] * np.exp(-depth))


def _first_ease(counts: Ints, reach: Floats) -> Floats:
    return np.log((counts + 0.5) / (np.maximum(reach.sum(axis=1) - counts, 0) + 0.5))


def _ease_step(counts: Ints, reach: Floats, ease: Floats, depth: Floats) -> Floats:
    """A Newton step towards each feature's count, with half a hit and half a miss added to keep the ease finite."""
    identified = _identified(ease, depth)
    chance = reach * identified
    total, own = chance.sum(axis=1), 1 / (1 + np.exp(-ease))
    information = total - np.vecdot(chance, identified) + own * (1 - own)
    return np.clip((counts + 0.5 - own - total) / information, -1, 1)


def _ease_variance(ease: Floats, trials: Floats | Ints) -> Floats:
    return 1 / (trials / (2 + 2 * np.cosh(ease)) + 0.25)
