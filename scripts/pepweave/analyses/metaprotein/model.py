"""The factor model X = mu + B H' + A Lambda' + noise: its data, its priors and its unknowns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.selection import proteins_of
from pepweave.arrays import Bools, Floats, Ints, mean_observed, variance_observed
from pepweave.errors import InputError
from pepweave.matrix import Matrix
from pepweave.models.design.sheet_names import numbers_of
from pepweave.preprocessing.filtering.proteins import has_one_row_each

Real = np.float32  # single precision, since a sweep is bound by memory traffic


@dataclass(frozen=True)
class Priors:
    """The constants of the priors.

    The paper's one symbol for the variance of the loadings and the shape of the precisions is split in three.
    """

    other_count: float
    own_count: float
    mean: float
    mean_variance: float  # also of a loading on a known column, which would otherwise leave a part in the scores
    loading: float
    loading_variance: float
    dense_variance: float
    noise_shape: float
    noise_rate: float

    @classmethod
    def of(cls, values: Floats, given: Mapping[str, Any], *, factors: int) -> Self:
        """Complete the given priors. A constant that is not given follows the size and scale of the data."""
        variances = variance_observed(values)
        if not (variances > 0).any():
            raise InputError("no feature varies between the samples. Check the export.")
        variance = float(np.median(variances[variances > 0]))
        scaled = {"mean": float(np.nanmean(values)), "loading": 0.6 * variance**0.5, "loading_variance": 0.4 * variance}
        scaled |= {"dense_variance": 0.1 * variance, "noise_rate": 0.3 * variance}
        scaled["other_count"] = given["own_count"] / 9 / max(factors - 1, 1)  # a tenth leave their protein
        return cls(**scaled | {name: value for name, value in given.items() if value is not None})


@dataclass(frozen=True, eq=False)
class Data:
    values: np.ndarray  # features x samples, less `offsets`, and 0 in a gap
    seen: Bools
    limits: np.ndarray  # below which a feature is never seen, less `offsets`
    offsets: Floats  # taken out so that single precision is enough
    own: Ints  # the factor of each feature's protein, or -1
    factors: int
    known: np.ndarray  # the fixed columns of H, as rows

    @classmethod
    def of(cls, values: Floats, own: Ints, factors: int, known: Floats, *, gaps: str) -> Self:
        offsets, seen = mean_observed(values), np.ascontiguousarray(~np.isnan(values))
        centred = np.ascontiguousarray(np.nan_to_num(values - offsets[:, None]), dtype=Real)
        limits = centred.min(axis=1) if gaps == "low" else np.full(len(values), -np.inf, dtype=Real)
        return cls(centred, seen, limits, offsets, own, factors, known.astype(Real))

    @cached_property
    def counts(self) -> np.ndarray:
        return self.seen.sum(axis=1, dtype=Real)

    @cached_property
    def gaps(self) -> tuple[Ints, Ints]:
        """The missing cells' places in the flattened table, and their rows."""
        places = np.flatnonzero(~self.seen)
        return places, places // self.seen.shape[1]


@dataclass(eq=False)
class State:
    """One point of a chain. A sweep changes it in place."""

    members: Ints  # z
    loadings: np.ndarray  # a; with Eq. 3, features x factors
    scores: np.ndarray  # Lambda', factors x samples
    means: np.ndarray  # mu, less the offsets
    dense_loadings: np.ndarray  # B
    dense: np.ndarray  # H', the known rows first
    precisions: np.ndarray  # tau
    values: np.ndarray  # the data, with their gaps drawn


def name_factors(matrix: Matrix, *, min_features: int, free_factors: int | None) -> tuple[list[str], Ints, int]:
    """The factors' names, each feature's own factor, and how many factors belong to a protein."""
    proteins = proteins_of(matrix.features)
    counts = proteins[proteins != ""].value_counts()
    names = sorted(counts.index[counts >= (1 if has_one_row_each(matrix) else min_features)])
    own = pd.Index(names, dtype="str").get_indexer(proteins)
    if free_factors is None:
        free_factors = int(np.clip(max(len(names) // 4, (own < 0).sum() // 20), 2, 200))
    if not names and not free_factors:
        raise InputError("no protein has enough features for a factor. Raise `free_factors`.")
    prefix = "free_"
    while any(name.startswith(prefix) for name in names):
        prefix = f"_{prefix}"
    return [*names, *(f"{prefix}{number + 1}" for number in range(free_factors))], own, len(names)


def known_columns(samples: pd.DataFrame, known: Sequence[str], numeric: Sequence[str]) -> pd.DataFrame:
    """Standardized columns of H: a measurement as it is, and a factor as its levels but one.

    A column that the earlier ones imply is left out, as where plates are nested in batches.
    """
    parts = [pd.DataFrame(index=samples.index)]
    for name in known:
        if name in numeric:
            parts.append(pd.DataFrame({name: numbers_of(samples, name)}))
        else:
            parts.append(pd.get_dummies(samples[name], prefix=name, prefix_sep=": ", drop_first=True, dtype=float))
    columns = pd.concat(parts, axis=1)
    columns = columns.loc[:, columns.std() > 0]
    columns = (columns - columns.mean()) / columns.std(ddof=0)
    kept: list[int] = []
    for number in range(columns.shape[1]):
        if np.linalg.matrix_rank(columns.iloc[:, [*kept, number]], rtol=1e-4) > len(kept):
            kept.append(number)
    return columns.iloc[:, kept]
