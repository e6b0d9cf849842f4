"""The filter step as a whole: an analysis's samples first, then its features."""

from collections.abc import Mapping, Sequence
from typing import Any

from pepweave.design.sheet_names import in_subset
from pepweave.filtering import filter_features
from pepweave.matrix import Matrix


def select(matrix: Matrix, *, subset: Mapping[str, Sequence[str]], **filters: Any) -> Matrix:
    if subset:
        chosen = in_subset(matrix.samples, subset)
        matrix = matrix.take_samples(chosen).noting(f"`subset` keeps {chosen.sum()} of {len(chosen)} samples.")
    return filter_features(matrix, **filters)
