"""The paper's filters, which keep the features that a cohort measures well."""

import numpy as np
import pandas as pd

from pepweave.arrays import mean_observed
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix
from pepweave.preprocessing.filtering.variation import check_still_varies, nothing_left

FEWEST_VALUES = 4


def filter_cohort(matrix: Matrix, *, min_share: float, above_quantile: float, unidentified: str) -> Matrix:
    """Apply the paper's filters. The rows are also sorted, so that their order in the export changes no draw."""
    floor = np.quantile(matrix.values[matrix.observed], above_quantile)
    counts = (matrix.observed & (matrix.values >= floor)).sum(axis=1)
    rare = counts < max(min_share * len(matrix.samples) - 1e-9, FEWEST_VALUES)
    matrix = matrix.drop_features(rare, step="cohort", reason="measured in too few samples")
    if rare.all():
        raise InputError("no feature is measured in enough samples. Lower `min_share` or `above_quantile`.")
    check_still_varies(matrix)
    constant = np.nanmax(matrix.values, axis=1) == np.nanmin(matrix.values, axis=1)
    if constant.all():
        raise nothing_left()
    matrix = matrix.drop_features(constant, step="cohort", reason="the same in every sample")
    if unidentified != "keep":
        drop, means = (proteins_of(matrix.features) == "").to_numpy(), mean_observed(matrix.values)
        if unidentified == "intense":
            drop = drop & (means <= means.mean())
        reason = "unidentified" + ", and of less than the mean intensity" * (unidentified == "intense")
        matrix = matrix.drop_features(drop, step="cohort", reason=reason)
        if drop.all():
            raise InputError("no feature that varies and passes the filters has a protein. Set `unidentified: keep`.")
    if empty := list(matrix.samples["sample"][np.isnan(matrix.values).all(axis=0)]):
        raise InputError(f"no feature that passes the filters has a value in {quoted(empty)}. Leave such samples out.")
    return matrix.take_features(matrix.features.sort_values(["protein", "feature"]).index.to_numpy())


def proteins_of(features: pd.DataFrame) -> pd.Series:
    """Each feature's protein, which is empty for an unidentified feature."""
    proteins = features["protein"].fillna("")
    return proteins.mask(proteins.str.strip() == "", "")
