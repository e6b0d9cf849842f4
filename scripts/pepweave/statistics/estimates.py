"""What every test gives, and the two halves that every test has."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Floats, divide
from pepweave.linear.inference import f_p_values, f_statistic, t_p_values
from pepweave.matrix import Message

Summary = dict[str, np.ndarray]  # arrays with a first axis of rows

_NO_VARIANCE = 1e-22  # what rounding leaves of the variance of identical log2 values


@dataclass(frozen=True)
class Estimates:
    """One contrast in every row. It has k > 1 parts only for an F-test."""

    effect: Floats  # rows x k
    covariance: Floats  # rows x k x k
    df: Floats

    @property
    def parts(self) -> int:
        return self.effect.shape[1]

    @property
    def se(self) -> Floats:
        return np.sqrt(self.covariance[:, 0, 0])

    @property
    def statistic(self) -> Floats:
        """t, or F where there are several parts."""
        if self.parts == 1:
            return divide(self.effect[:, 0], self.se)
        return f_statistic(self.effect, self.covariance, np.ones(len(self.df)))


def p_values(statistic: Floats, df: Floats, parts: int) -> Floats:
    return t_p_values(statistic, df) if parts == 1 else f_p_values(statistic, parts, df)


def usable_variance(variance: Floats) -> Floats:
    """Identical values say nothing about the noise, and must not give an infinite t."""
    return np.where(variance > _NO_VARIANCE, variance, np.nan)


class Test(ABC):
    """Split in two so that multiple imputation refits only the rows that have gaps."""

    has_tests = True  # false where there are estimates and no p-values
    messages: tuple[Message, ...] = ()

    @abstractmethod
    def summarize(self, values: Floats) -> Summary:
        """The work that each row needs by itself."""

    @abstractmethod
    def conclude(self, summary: Summary) -> list[Estimates]:
        """The work that spans all the rows, giving each contrast's estimates."""
