"""The one data type that passes between the steps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol, Self

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints

ABUNDANCE = "abundance"  # the layer of a ratio matrix that MA plots have on their x axis
COMPARISON = "ratio_comparison"  # the column of a ratio matrix's samples that says which conditions each one compares


@dataclass(frozen=True)
class Removal:
    """A row of `filtered.tsv`: how many rows a step took away, and how many were left."""

    step: str
    reason: str
    removed: int
    kept: int


@dataclass(frozen=True)
class Message:
    """Something that the user should know. It goes to the log of its step, and to the report."""

    level: Literal["info", "warning"]
    text: str


@dataclass(frozen=True, eq=False)
class Matrix:
    """Log2 values of features (rows) in samples (columns), with NaN for missing.

    Every step takes one and returns a changed copy. `Matrix.of` makes one from measured values.

    Attributes
    ----------
    values
        The log2 values.
    features
        A row for each feature: `feature`, `protein` and `gene` (text, "" if unknown), then what else the export gave.
    samples
        A row for each sample: `sample`, then the sheet's other columns, all text.
    observed
        False where a value is missing or was imputed.
    layers
        Further numbers for each cell, by name.
    removals
        How many rows each step so far has removed, and why.
    messages
        What the steps so far have to tell the user.
    workings
        Small tables that show how a step went.

    Examples
    --------
    >>> features = pd.DataFrame({"feature": ["a", "b"], "protein": ["P1", "P2"]})
    >>> matrix = Matrix.of(np.array([[20.0, 21.0], [18.0, np.nan]]), features, pd.DataFrame({"sample": ["s1", "s2"]}))
    >>> matrix.part(["s2"]).observed.tolist()
    [[True], [False]]
    """

    values: Floats
    features: pd.DataFrame
    samples: pd.DataFrame
    observed: Bools
    layers: Mapping[str, Floats] = field(default_factory=dict)
    removals: tuple[Removal, ...] = ()
    messages: tuple[Message, ...] = ()
    workings: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    def __post_init__(self) -> None:
        shape = (len(self.features), len(self.samples))
        if any(array.shape != shape for array in (self.values, self.observed, *self.layers.values())):
            raise ValueError(f"every array of this matrix must have the shape {shape}")

    @classmethod
    def of(cls, values: Floats, features: pd.DataFrame, samples: pd.DataFrame) -> Self:
        """A matrix of measured values."""
        features = features if "gene" in features else features.assign(gene="")
        return cls(values, features.reset_index(drop=True), samples.reset_index(drop=True), ~np.isnan(values))

    @property
    def sample_names(self) -> list[str]:
        return self.samples["sample"].tolist()

    def with_values(self, values: Floats) -> Self:
        """A copy with other values in the same cells. A cell that had no value stays marked as not observed."""
        return replace(self, values=values, observed=self.observed & ~np.isnan(values))

    def take_features(self, rows: Bools | Ints) -> Self:
        return replace(
            self,
            values=self.values[rows],
            features=self.features.iloc[rows].reset_index(drop=True),
            observed=self.observed[rows],
            layers={name: layer[rows] for name, layer in self.layers.items()},
        )

    def take_samples(self, columns: Bools | Ints) -> Self:
        return replace(
            self,
            values=self.values[:, columns],
            samples=self.samples.iloc[columns].reset_index(drop=True),
            observed=self.observed[:, columns],
            layers={name: layer[:, columns] for name, layer in self.layers.items()},
        )

    def part(self, samples: Sequence[str]) -> Self:
        """The matrix with only the named samples. Names that it lacks are ignored."""
        return self.take_samples(self.samples["sample"].isin(samples).to_numpy())

    def rows_in(self, earlier: "Matrix") -> Ints:
        """Where each feature stands in the matrix of an earlier step."""
        every, some = (pd.MultiIndex.from_frame(each.features[["feature", "protein"]]) for each in (earlier, self))
        if not every.is_unique or ((rows := every.get_indexer(some)) < 0).any():
            raise ValueError("each normalized row must match exactly one row as read, by feature and protein")
        return rows

    def drop_features(self, drop: Bools, *, step: str, reason: str) -> Self:
        """Remove rows and account for them."""
        removal = Removal(step, reason, int(drop.sum()), int((~drop).sum()))
        kept = self.take_features(~drop) if removal.removed else self
        return replace(kept, removals=(*self.removals, removal))

    def noting(self, text: str) -> Self:
        return replace(self, messages=(*self.messages, Message("info", text)))

    def warning(self, text: str) -> Self:
        return replace(self, messages=(*self.messages, Message("warning", text)))

    def group_codes(self, columns: Sequence[str]) -> Ints:
        """A number from 0 for each sample, shared by the samples that agree in all the given columns of the sheet."""
        if not columns:
            return np.zeros(len(self.samples), dtype=np.intp)
        return self.samples.groupby(list(columns), sort=False).ngroup().to_numpy(dtype=np.intp)


class MatrixParts(Protocol):
    """A matrix, or a stored one of which only the part that is asked for is read."""

    @property
    def samples(self) -> pd.DataFrame: ...

    def part(self, samples: Sequence[str]) -> Matrix: ...
