"""The two classes that a predictor tells apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Floats


class OutcomeSpec(TypedDict):
    """An `Outcome` as plain data, as the config gives it and a saved model keeps it."""

    column: str  # of the sheet
    positive: str  # the level whose probability is predicted
    negative: list[str]  # empty for all other levels


@dataclass(frozen=True)
class Outcome:
    column: str
    positive: str
    negative: Sequence[str]

    def labels(self, samples: pd.DataFrame) -> pd.Series:
        """Each sample's outcome as the sheet spells it; empty where the sheet has no such column."""
        return samples.get(self.column, pd.Series("", samples.index))

    def classes(self, samples: pd.DataFrame) -> Floats:
        """Each sample's class: 1, 0, or NaN for a sample in neither."""
        labels = self.labels(samples)
        return np.select([labels == self.positive, labels.isin(self.negative)], [1.0, 0.0], np.nan)
