"""Sum-normalized profiles: each feature's shares of the channels of a plex."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from pepweave.arrays import Floats, Ints, divide
from pepweave.errors import InputError
from pepweave.matrix import Matrix
from pepweave.preprocessing.filtering.proteins import has_one_row_each
from pepweave.preprocessing.filtering.variation import check_still_varies

CLUSTER = "cluster"  # the layer that numbers each profile's cluster


@dataclass(frozen=True, eq=False)
class Plex:
    """The profiles that were measured together."""

    name: str
    columns: Ints  # of the matrix
    rows: Ints
    shares: Floats  # profiles x channels
    owners: Ints  # each profile's protein, by its place in `protein_table`
    proteins: int
    clusters: Ints  # from 0; all 0 before the clustering

    @cached_property
    def counts(self) -> Ints:
        return np.bincount(self.owners, minlength=self.proteins)

    def means(self, values: Floats, weights: Floats | None = None) -> Floats:
        """Each protein's mean row, NaN for a protein that is not in this plex."""
        weights = np.ones(len(values)) if weights is None else weights
        totals = np.bincount(self.owners, weights, self.proteins)
        places = self.owners, np.arange(len(values))
        sums = sparse.csr_array((weights, places), shape=(self.proteins, len(values))) @ values
        return divide(sums, totals[:, None])


def make_profiles(matrix: Matrix, *, gaps: str = "replace", min_profiles: int = 2) -> Matrix:
    """Log2 shares that add up to 1 in each plex, with the rows in an order that the input's does not affect."""
    check_still_varies(matrix)
    one_row_each = has_one_row_each(matrix)
    matrix = matrix.drop_features(
        (matrix.features["protein"].fillna("").str.strip() == "").to_numpy(),
        step="profiles",
        reason="assigned to no protein",
    )
    shares = np.full(matrix.values.shape, np.nan)
    for _, columns in _plex_columns(matrix):
        shares[:, columns] = _shares(_measured(matrix, columns), gaps)
    replaced = np.isnan(matrix.values) & ~np.isnan(shares)
    reason = "has a zero or a gap" if gaps == "drop" else "seen in fewer than two channels"
    matrix = replace(matrix.with_values(np.log2(shares)), layers={})
    matrix = matrix.drop_features(np.isnan(shares).all(axis=1), step="profiles", reason=reason)
    if replaced.any():
        counts = f"{replaced.sum():,} zeros or gaps in {replaced.any(axis=1).sum():,} profiles"
        matrix = matrix.noting(f"{counts} were replaced by a small share.")
    if one_row_each:
        matrix = matrix.noting(f"Every protein has one row in this table, so `min_profiles: {min_profiles}` is waived.")
    else:
        few = matrix.features.groupby("protein")["protein"].transform("size").to_numpy() < min_profiles
        matrix = matrix.drop_features(few, step="profiles", reason=f"its protein has under {min_profiles} profiles")
    if matrix.features["protein"].nunique() < 3:
        raise InputError("fewer than 3 proteins have enough profiles. Set `gaps: replace`, or lower `min_profiles`.")
    return matrix.take_features(matrix.features.sort_values(["protein", "feature"]).index.to_numpy())


def protein_table(profiles: Matrix) -> pd.DataFrame:
    genes = profiles.features["gene"]
    grouped = genes.where(genes != "").groupby(profiles.features["protein"], sort=False)
    return pd.DataFrame({"gene": grouped.first().fillna(""), "n_profiles": grouped.size()}).reset_index()


def plexes_of(profiles: Matrix) -> list[Plex]:
    owners, proteins = pd.factorize(profiles.features["protein"])
    clusters = profiles.layers.get(CLUSTER, np.zeros(profiles.values.shape))
    found = []
    for name, columns in _plex_columns(profiles):
        if len(rows := np.flatnonzero(~np.isnan(profiles.values[:, columns[0]]))):
            shares = np.exp2(profiles.values[np.ix_(rows, columns)])
            labels = clusters[rows, columns[0]].astype(np.intp)
            found.append(Plex(name, columns, rows, shares, owners[rows], len(proteins), labels))
    return found


def log_ratios(shares: Floats) -> Floats:
    """The centred log-ratios of profiles, whose Euclidean distance is Aitchison's (Eq. 1)."""
    logs = np.log(shares)
    return logs - logs.mean(axis=1, keepdims=True)


def closed(parts: Floats) -> Floats:
    return parts / parts.sum(axis=1, keepdims=True)


def _plex_columns(matrix: Matrix) -> Iterator[tuple[str, Ints]]:
    plexes = matrix.samples.get("plex", pd.Series("", matrix.samples.index))
    for name in plexes.unique():
        yield name, np.flatnonzero(plexes == name)


def _measured(matrix: Matrix, columns: Ints) -> Floats:
    """One plex's values, for the profiles that it measured.

    Imputation may complete a profile, but must not invent one in a plex that did not measure it.
    """
    return np.where(matrix.observed[:, columns].sum(axis=1, keepdims=True) >= 2, matrix.values[:, columns], np.nan)


def _shares(values: Floats, gaps: str) -> Floats:
    """Turn values into shares of their sum.

    Multiplicative replacement of gaps keeps the ratios of the seen channels.
    """
    seen = ~np.isnan(values)
    usable = seen.all(axis=1) if gaps == "drop" else seen.sum(axis=1) >= 2
    result = np.full(values.shape, np.nan)
    if usable.any():
        seen, values = seen[usable], values[usable]
        shares = closed(np.nan_to_num(np.exp2(values - np.nanmax(values, axis=1, keepdims=True))))
        smallest = np.where(seen, shares, 1).min(axis=1, keepdims=True)
        fill = 0.65 * np.minimum(np.quantile(shares[seen], 0.01), smallest)
        result[usable] = closed(np.where(seen, shares, fill))
    return result
