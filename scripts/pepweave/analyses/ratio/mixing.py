"""The ratio that each run should show, from the amounts in which its labels were mixed."""

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import PAIR, RUN
from pepweave.arrays import Floats
from pepweave.errors import InputError
from pepweave.io.readers.export import LABELS


def expected_ratios(columns: pd.DataFrame, mixing: str | None) -> Floats:
    """Heavier over lighter label, from a column with cells such as `0.8:1`. With no column, the amounts are equal."""
    expected = np.ones(len(columns))
    for at, row in enumerate(columns.to_dict("records") if mixing else ()):
        labels = [label for label in LABELS if row.get(label)]
        amounts = pd.to_numeric(pd.Series(row[mixing].split(":")).str.strip(), errors="coerce").to_numpy(float)
        if len(amounts) != len(labels) or not (np.isfinite(amounts) & (amounts > 0)).all():
            raise InputError(
                f'"{mixing}" is "{row[mixing]}" in the run "{row[RUN]}". Give the amounts as {":".join(labels)}, '
                f"such as 0.8{':1' * (len(labels) - 1)}."
            )
        above, below = map(labels.index, row[PAIR].split("/"))
        expected[at] = amounts[above] / amounts[below]
    return expected
