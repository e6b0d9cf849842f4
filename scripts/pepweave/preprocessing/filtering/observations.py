"""Filters on how often a feature was seen."""

from collections.abc import Sequence

import numpy as np

from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix
from pepweave.preprocessing.filtering.removal import empty_samples, remove


def drop_unseen(matrix: Matrix) -> Matrix:
    if not matrix.observed.any():
        raise InputError(
            "these samples have no value at all: every cell is empty or zero. Check the export and any `subset`."
        )
    if empty := empty_samples(matrix):
        raise InputError(
            f"there is no value in {quoted(empty)}: every cell is empty or zero. "
            "Check the export, or take each such sample out of the sheet."
        )
    return matrix.drop_features(~np.any(matrix.observed, axis=1), step="filter", reason="no value in these samples")


def drop_rare(matrix: Matrix, *, least: int) -> Matrix:
    rare = matrix.observed.sum(axis=1) < least
    return remove(matrix, rare, setting=f"min_observations: {least}", reason=f"seen in fewer than {least} samples")


def drop_rare_by_condition(matrix: Matrix, *, groups: Sequence[str], least: float, in_conditions: str) -> Matrix:
    """Drop the features that are seen too rarely within the conditions.

    `least` is a count of samples, or below 1 a share of each condition's samples.
    """
    setting = f"min_per_condition: {least:g}"
    if least > 1 and least != int(least):
        raise InputError(f"the filter `{setting}` is neither a whole number of samples nor a share below 1. Give one.")
    codes = matrix.group_codes(groups)
    sizes = np.bincount(codes)
    counts = np.column_stack([matrix.observed[:, codes == code].sum(axis=1) for code in range(len(sizes))])
    enough = (counts / sizes if least < 1 else counts) >= least
    amount = f"{100 * least:g}% of the" if least < 1 else f"{least:g}"
    if in_conditions == "all":
        reason = f"seen in fewer than {amount} samples of at least one condition"
        return remove(matrix, ~np.all(enough, axis=1), setting=f"{setting}, in_conditions: all", reason=reason)
    reason = f"seen in fewer than {amount} samples of every condition"
    return remove(matrix, ~np.any(enough, axis=1), setting=setting, reason=reason)


def drop_incomplete(matrix: Matrix) -> Matrix:
    return remove(matrix, ~np.all(matrix.observed, axis=1), setting="complete: true", reason="missing in some sample")
