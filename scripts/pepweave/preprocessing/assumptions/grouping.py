"""The groups of samples between which a normalization is checked."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Ints
from pepweave.models.design.controls import control_levels
from pepweave.typedefs import Comparing


@dataclass(frozen=True)
class Grouping:
    codes: Ints  # of each sample, with -1 for one in no group
    names: list[str]  # of each group
    conditions: list[str]  # each sample's level of `condition`, or ""

    @classmethod
    def of(cls, samples: pd.DataFrame, comparing: Comparing) -> "Grouping":
        cells = samples[[column for column in comparing["groups"] if column in samples]]
        labels = [", ".join(row) if all(row) else "" for row in cells.astype(str).to_numpy()]
        if (series := comparing.get("series")) and len(set(labels)) == len(labels):
            times = pd.DataFrame([series[name] for name in samples["sample"]], columns=["time", "replicate", "group"])
            labels = _neighbouring_times(times)
        codes, names = pd.factorize(pd.Series([label or None for label in labels], dtype=object))
        conditions = samples["condition"].tolist() if "condition" in cells else [""] * len(samples)
        return cls(codes, list(names), conditions)

    @property
    def controls(self) -> Bools:
        return np.isin(self.conditions, control_levels(self.conditions))

    def condition_of(self, code: int) -> str:
        return self.conditions[int(np.argmax(self.codes == code))]


def _neighbouring_times(times: pd.DataFrame) -> list[str]:
    """Where no time has replicates, the samples of three times in a row stand in for them."""
    spans = times.groupby(["group", (times.groupby("group")["time"].rank(method="dense") - 1) // 3])["time"]
    ends = zip(times["group"], spans.transform("min"), spans.transform("max"), strict=True)
    return [f"{group} time {first:g} to {last:g}".strip() for group, first, last in ends]
