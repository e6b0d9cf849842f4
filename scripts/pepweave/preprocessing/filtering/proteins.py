"""Filters on the proteins that a feature is assigned to."""

from collections import defaultdict

import numpy as np
import pandas as pd

from pepweave.matrix import Matrix
from pepweave.preprocessing.filtering.removal import remove


def members(cell: str) -> frozenset[str]:
    """The names in a `;`-joined cell."""
    return frozenset(name.strip() for name in cell.split(";")) - {""}


def drop_shared(matrix: Matrix, *, rule: str) -> Matrix:
    codes, cells = pd.factorize(matrix.features["protein"])
    groups = [members(cell) for cell in cells]
    if rule == "drop":
        drop, reason = np.array([len(group) > 1 for group in groups])[codes], "shared by several proteins"
    else:
        overlapping = _containing_another(set(groups))
        drop, reason = np.array([group in overlapping for group in groups])[codes], "shared by several protein groups"
    if "shared" in matrix.features:
        drop |= matrix.features["shared"].to_numpy(dtype=bool, na_value=False)
    return remove(matrix, drop, setting=f"shared_peptides: {rule}", reason=reason)


def has_one_row_each(matrix: Matrix) -> bool:
    """Whether this is a table of proteins, in which peptides cannot be counted."""
    proteins = matrix.features["protein"]
    return proteins[proteins != ""].is_unique


def drop_small_proteins(matrix: Matrix, *, least: int) -> Matrix:
    """Drop the proteins that have too few features.

    Charge states and modified forms of one `peptide` count once. A row without a protein stands alone.
    """
    features = matrix.features
    named = features.get("peptide", features["feature"]).fillna("")
    peptides = np.where(named != "", pd.factorize(named)[0], len(features) + np.arange(len(features)))
    counts = pd.Series(peptides).groupby(features["protein"].to_numpy()).transform("nunique").to_numpy()
    drop = (counts < least) | (features["protein"] == "").to_numpy()
    return remove(matrix, drop, setting=f"min_features: {least}", reason=f"protein has fewer than {least} peptides")


def _containing_another(groups: set[frozenset[str]]) -> set[frozenset[str]]:
    """The groups of which another group is a part."""
    holders = defaultdict(set)
    for group in groups:
        for name in group:
            holders[name].add(group)
    found: set[frozenset[str]] = set()
    for group in filter(None, groups):
        candidates = min((holders[name] for name in group), key=len)
        found.update(other for other in candidates if group < other)
    return found
