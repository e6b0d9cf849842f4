"""Remove the features that an analysis should not use, and account for each."""

from collections.abc import Sequence

from pepweave.matrix import Matrix
from pepweave.preprocessing.filtering.observations import (
    drop_incomplete,
    drop_rare,
    drop_rare_by_condition,
    drop_unseen,
)
from pepweave.preprocessing.filtering.outliers import drop_outside_fences
from pepweave.preprocessing.filtering.proteins import drop_shared, drop_small_proteins, has_one_row_each


def filter_features(
    matrix: Matrix,
    *,
    groups: Sequence[str],
    min_observations: int = 1,
    min_per_condition: float = 0,
    in_conditions: str = "any",
    complete: bool = False,
    shared_peptides: str = "keep",
    tukey_fences: float | None = None,
    min_features: int = 1,
) -> Matrix:
    """Apply the filters that are switched on. A row counts under the first one that removes it.

    The protein lists and the fences are judged before the count filters, so that they do not depend on them.
    """
    one_row_each = min_features > 1 and has_one_row_each(matrix)
    matrix = drop_unseen(matrix)
    if shared_peptides != "keep":
        matrix = drop_shared(matrix, rule=shared_peptides)
    if tukey_fences is not None:
        matrix = drop_outside_fences(matrix, k=tukey_fences)
    if min_observations > 1:
        matrix = drop_rare(matrix, least=min_observations)
    if min_per_condition > 0:
        matrix = drop_rare_by_condition(matrix, groups=groups, least=min_per_condition, in_conditions=in_conditions)
    if complete:
        matrix = drop_incomplete(matrix)
    if one_row_each:
        return matrix.noting(f"Every protein has one row in this table, so `min_features: {min_features}` is waived.")
    return drop_small_proteins(matrix, least=min_features) if min_features > 1 else matrix
