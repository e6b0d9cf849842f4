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
from pepweave.preprocessing.filtering.retention import drop_retention_standards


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
    retention_standards: str = "drop",
    standards: Sequence[str] = (),
) -> Matrix:
    """Remove the features that fail the filters which are switched on.

    A row counts under the first filter that removes it. Shared peptides and the fences are judged before the count
    filters, so that they do not depend on them.

    Parameters
    ----------
    matrix
        The features as read. Rows with no value at all are always removed.
    groups
        The sheet's columns whose combinations are the conditions.
    min_observations
        The fewest values that a feature must have over all samples.
    min_per_condition
        The fewest values within a condition, or below 1 a share of its samples.
    in_conditions
        Whether that must hold in `any` condition or in `all`.
    complete
        Whether to keep only the features without gaps.
    shared_peptides
        The rule for features of several proteins, as in the config. `keep` removes none.
    tukey_fences
        If given, a feature goes when it is this many interquartile ranges beyond the quartiles in every sample.
    min_features
        The fewest features that a protein must have.
    retention_standards
        Whether to `drop` or `keep` spiked retention time standards, such as iRT.
    standards
        The names that the normalization will rest on. Retention time standards among them are kept.

    Returns
    -------
    The rows that are left. Its `removals` say how many each filter took.

    Examples
    --------
    >>> from pepweave.simulate.label_free import simulate_study
    >>> import numpy as np
    >>> matrix = simulate_study(np.random.default_rng(1), proteins=50).matrix
    >>> bool(filter_features(matrix, groups=["condition"], complete=True).observed.all())
    True
    """
    one_row_each = min_features > 1 and has_one_row_each(matrix)
    matrix = drop_unseen(matrix)
    if retention_standards == "drop":
        matrix = drop_retention_standards(matrix, needed=standards)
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
