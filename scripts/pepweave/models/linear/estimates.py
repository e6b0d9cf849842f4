"""The estimates that every test returns, with their p-values and intervals."""

from dataclasses import dataclass, replace

import numpy as np

from pepweave.arrays import Bools, Floats, divide
from pepweave.models.linear.inference import confidence_interval, f_p_values, f_statistic, t_p_values

_NO_VARIANCE = 1e-22  # what rounding leaves of the variance of identical log2 values


@dataclass(frozen=True)
class Estimates:
    """One contrast in every row. It has k > 1 parts only for an F-test."""

    effect: Floats  # rows x k
    covariance: Floats  # rows x k x k
    df: Floats
    floor: "Estimates | None" = None  # a test that this one is never more significant than
    evidence: np.ndarray | None = None  # what each row's result rests on, where that is more than its intensities
    bound: Floats | None = None  # a fold change to report in place of the estimate, where it is not NaN

    @property
    def parts(self) -> int:
        return self.effect.shape[1]

    @property
    def se(self) -> Floats:
        return np.sqrt(self.covariance[:, 0, 0])

    @property
    def mean_variance(self) -> Floats:
        return np.einsum("raa->r", self.covariance) / self.parts

    def without(self, rows: Bools) -> "Estimates":
        """A copy with no estimate in the given rows."""
        blank = np.where(rows, np.nan, 0.0)
        return replace(self, effect=self.effect + blank[:, None], covariance=self.covariance + blank[:, None, None])

    def p_values(self) -> Floats:
        own = p_values(self.statistic, self.df, self.parts)
        return own if self.floor is None else np.maximum(own, self.floor.p_values())

    def interval(self) -> tuple[Floats, Floats]:
        """The 95% limits of the first part."""
        low, high = confidence_interval(self.effect[:, 0], self.se, self.df)
        if self.floor is None:
            return low, high
        floor = confidence_interval(self.effect[:, 0], self.floor.se, self.floor.df)
        return np.minimum(low, floor[0]), np.maximum(high, floor[1])

    def decisive(self) -> tuple[Floats, Floats]:
        """The statistic and the degrees of freedom that give each row's p-value."""
        if self.floor is None:
            return self.statistic, self.df
        own = p_values(self.statistic, self.df, self.parts) >= self.floor.p_values()
        return np.where(own, self.statistic, self.floor.statistic), np.where(own, self.df, self.floor.df)

    @property
    def statistic(self) -> Floats:
        """t, or F where there are several parts."""
        if self.parts == 1:
            return divide(self.effect[:, 0], self.se)
        return f_statistic(self.effect, self.covariance, np.ones(len(self.df)))


def p_values(statistic: Floats, df: Floats, parts: int) -> Floats:
    return t_p_values(statistic, df) if parts == 1 else f_p_values(statistic, parts, df)


def usable_variance(variance: Floats) -> Floats:
    """The variances that a test may divide by.

    Identical values say nothing about the noise, and must not give an infinite t.
    """
    return np.where(variance > _NO_VARIANCE, variance, np.nan)
