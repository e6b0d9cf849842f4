"""Removing rows for a filter's setting, unless that leaves nothing to analyse."""

from itertools import compress

import numpy as np

from pepweave.arrays import Bools
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix


def remove(matrix: Matrix, drop: Bools, *, setting: str, reason: str) -> Matrix:
    """Drop rows. `setting` is the config's key and value, to be named if the table or a sample ends up empty."""
    if drop.all():
        raise InputError(
            f"the filter `{setting}` removes all {len(drop):,} features that were left ({reason}). Relax that setting."
        )
    kept = matrix.drop_features(drop, step="filter", reason=reason)
    if empty := empty_samples(kept):
        raise InputError(
            f"the filter `{setting}` leaves no value in {quoted(empty)}. "
            "Relax that setting, or take each such sample out of the sheet."
        )
    return kept


def empty_samples(matrix: Matrix) -> list[str]:
    return list(compress(matrix.sample_names, ~np.any(matrix.observed, axis=0)))
