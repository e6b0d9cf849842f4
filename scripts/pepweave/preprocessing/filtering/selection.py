"""The filter step: choose an analysis's samples, then its features."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import RATIOS
from pepweave.io.sheets.roles import is_control
from pepweave.matrix import Matrix
from pepweave.preprocessing.assumptions.advice import check_counts
from pepweave.preprocessing.filtering import filter_features
from pepweave.preprocessing.filtering.variation import check_varies


def select(
    matrix: Matrix,
    *,
    without: Sequence[str] = (),
    uncounted: Sequence[str] = (),
    counts_remedy: str | None = None,
    **filters: Any,
) -> Matrix:
    """Leave out the samples in `without`, then filter the features.

    Samples that are `uncounted`, such as reference channels, stay in the matrix but do not sway the filters.
    `counts_remedy` ends the warning of spectral counts. Without one there is no such warning.
    """
    if set(matrix.layers) & set(RATIOS):
        raise InputError(
            "these runs carry several labels, whose sum is no sample's intensity. Use `type: ratio`, or give each "
            "label a row of the sheet, with `run` and a `channel` of light, medium or heavy."
        )
    matrix = check_counts(without_samples(matrix, without), remedy=counts_remedy)
    if not uncounted:
        filtered = filter_features(matrix, **filters)
        check_varies(filtered)
        return filtered
    numbered = replace(matrix, features=matrix.features.assign(_row=np.arange(len(matrix.features))))
    filtered = filter_features(numbered.take_samples(~matrix.samples["sample"].isin(uncounted).to_numpy()), **filters)
    check_varies(filtered)
    kept = matrix.take_features(filtered.features["_row"].to_numpy())
    return replace(kept, removals=filtered.removals, messages=filtered.messages)


def without_samples(matrix: Matrix, names: Sequence[str]) -> Matrix:
    if not names:
        return matrix
    kept = matrix.take_samples(~matrix.samples["sample"].isin(names).to_numpy())
    controls = set(matrix.samples["sample"][is_control(matrix.samples)])  # the plan tells of those
    others = [name for name in names if name not in controls]
    return kept.noting(f"This analysis leaves out {quoted(others, most=50)}.") if others else kept
