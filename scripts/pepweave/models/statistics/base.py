"""The two halves that every test has."""

from abc import ABC, abstractmethod

import numpy as np

from pepweave.arrays import Floats
from pepweave.matrix import Message
from pepweave.models.linear.estimates import Estimates

Summary = dict[str, np.ndarray]  # arrays with a first axis of rows


class Test(ABC):
    """A statistical test. It is split in two so that multiple imputation refits only the rows that have gaps."""

    has_tests = True  # false where there are estimates and no p-values
    messages: tuple[Message, ...] = ()

    @abstractmethod
    def summarize(self, values: Floats) -> Summary:
        """The work that each row needs by itself."""

    @abstractmethod
    def conclude(self, summary: Summary) -> list[Estimates]:
        """The work that spans all the rows, giving each contrast's estimates."""

    def ignore_gaps(self) -> None:  # noqa: B027
        """Take no evidence from which values are missing. Most tests take none anyway."""
