"""Variances that differ between conditions.

A condition's variance in a row is the row's own level, times a factor that all rows share, times a departure of that
row. How large factors and departures are is estimated from all rows. Where there are none, a contrast gets the pooled
variance, and where they are large Welch's.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pepweave.arrays import Floats, Ints, divide

_FEWEST_ROWS = 20
_PRIOR_DF = 20  # what the belief that a condition's factor is 1 is worth
_LEAST_DF = 0.2
_TIED = 1e-8  # a share of the squares that only rounding leaves, where the values are equal


@dataclass(frozen=True)
class ConditionVariances:
    squares: Floats  # rows x conditions: the residuals' sums of squares, and their df
    df: Floats
    factors: Floats  # each condition's typical variance, over that of all
    departures: Floats  # the variance, between rows, of a condition's log variance

    @classmethod
    def of(cls, squares: Floats, df: Floats) -> "ConditionVariances":
        df = np.where(df > _LEAST_DF, df, 0.0)
        squares = np.where(df > 0, squares, 0.0)
        comparable = ((df > 0).sum(axis=1) > 1) & (squares.sum(axis=1) > 0)
        if comparable.sum() < _FEWEST_ROWS:
            return cls(squares, df, np.ones(df.shape[1]), np.zeros(df.shape[1]))
        factors = _factors(squares[comparable], df[comparable])
        return cls(squares, df, factors, _departures(squares[comparable] / factors, df[comparable]))

    @cached_property
    def pooled(self) -> Floats:
        return divide(self.squares.sum(axis=1), self.df.sum(axis=1))

    @cached_property
    def _parts(self) -> tuple[Floats, Floats, Floats]:
        """Each condition's variance without its factor, its weight in the row's level, and how far it is trusted."""
        precision = self.df / (2 + self.df * self.departures)
        own = np.nan_to_num(divide(self.squares, self.df)) / self.factors
        return own, divide(precision, precision.sum(axis=1, keepdims=True)), precision * self.departures

    def of_contrast(self, loads: Floats) -> tuple[Floats, Floats]:
        """The variance of a contrast that has these shares of its variance from the conditions, and its df."""
        own, level, trust = self._parts
        typical = (loads @ self.factors)[:, None]
        shares = divide(loads * self.factors, typical)
        weights = shares * trust + level * (1 - (shares * trust).sum(axis=1, keepdims=True))
        error = np.nan_to_num(divide(2 * weights**2, self.df)) + (weights - shares) ** 2 * self.departures
        return typical[:, 0] * np.vecdot(weights, own), np.nan_to_num(divide(2.0, error.sum(axis=1)))


def contrast_loads(matrix: Floats, design: Floats, conditions: Ints, weights: Floats) -> Floats:
    """Each condition's share in a contrast's variance. `weights` (rows x conditions) sum those of its values."""
    whole = np.bincount(conditions, ((matrix @ np.linalg.pinv(design)) ** 2).sum(axis=0)) * np.bincount(conditions)
    loads = np.nan_to_num(divide(whole, weights))
    return divide(loads, loads.sum(axis=1, keepdims=True))


def _factors(squares: Floats, df: Floats) -> Floats:
    """By maximum likelihood, with a level for each row. Means, unlike logarithms, are not misled by heavy tails."""
    factors = np.ones(df.shape[1])
    for _ in range(30):
        level = (squares / factors).sum(axis=1, keepdims=True) / df.sum(axis=1, keepdims=True)
        factors = ((squares / level).sum(axis=0) + _PRIOR_DF) / (df.sum(axis=0) + _PRIOR_DF)
        factors /= np.average(factors, weights=df.sum(axis=0))
    return factors


def _departures(squares: Floats, df: Floats) -> Floats:
    """By how much each condition's log variance scatters about the others' beyond chance, less one standard error."""
    from scipy.special import digamma, zeta

    known = (df >= 0.9) & (squares > _TIED * squares.sum(axis=1, keepdims=True)) & (squares > _TIED * squares.mean())
    half = np.where(known, df, 2.0) / 2
    logs = np.log(np.where(known, squares, 1.0) / (2 * half)) - digamma(half) + np.log(half)
    chance, found = zeta(2, half), np.zeros(df.shape[1])
    compared = known & (known.sum(axis=1, keepdims=True) > 1)
    judged = compared.sum(axis=0) >= _FEWEST_ROWS
    for _ in range(12):
        weights = known / (chance + found)
        others = np.where(compared, weights.sum(axis=1, keepdims=True) - weights, 1.0)
        apart = logs - ((weights * logs).sum(axis=1, keepdims=True) - weights * logs) / others
        expected = chance + found + 1 / others
        say = compared / expected**2
        total = np.maximum(say.sum(axis=0), 1e-12)
        apart -= (say * apart).sum(axis=0) / total
        excess = (say * (apart**2 - expected)).sum(axis=0) / total - np.sqrt(4 / total)
        found = np.where(judged, np.maximum(found + excess / 2, 0), 0)
    return np.where(judged, found, np.median(found[judged]) if judged.any() else 0.0)
