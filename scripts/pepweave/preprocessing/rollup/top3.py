"""The mean linear intensity of a protein's most intense features (Silva et al. 2006)."""

from dataclasses import replace

import numpy as np

from pepweave.arrays import Bools, Floats, divide, mean_observed
from pepweave.matrix import Matrix
from pepweave.preprocessing.rollup.groups import ProteinGroups


def roll_up(matrix: Matrix, *, top: int = 3) -> Matrix:
    """Average each protein's most intense features.

    `n_features`, `n_observed` and `observed` speak of the chosen features alone.
    """
    groups = ProteinGroups.of(matrix)
    chosen = _most_intense(groups, top)
    groups = replace(groups, matrix=groups.matrix.take_features(chosen), codes=groups.codes[chosen])
    values = groups.matrix.values
    return groups.to_matrix(np.log2(divide(groups.sums(np.exp2(values)), groups.sums(~np.isnan(values)))))


def _most_intense(groups: ProteinGroups, top: int) -> Bools:
    """Pick each protein's most intense features.

    Ties go to the feature with more values, and then by the values, so that the order of rows does not matter.
    """
    values = groups.matrix.values
    means = mean_observed(np.exp2(values)).astype(np.float32)  # rounded, so that the order of summing breaks no tie
    ranked = np.lexsort((-_tie_breaker(values), np.isnan(values).sum(axis=1), -means, groups.codes))
    chosen = np.empty(len(values), dtype=bool)
    chosen[ranked] = np.arange(len(values)) - groups.starts[groups.codes[ranked]] < top
    return chosen


def _tie_breaker(values: Floats) -> Floats:
    """A number for each row that also depends on which samples hold its values."""
    return np.nansum(values * mean_observed(values, axis=0), axis=1)
