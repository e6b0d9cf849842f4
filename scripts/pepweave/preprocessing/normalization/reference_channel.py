"""Make isobaric plexes comparable through reference channels that hold the same material in each."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pepweave.arrays import Floats, mean_observed, median_observed
from pepweave.io.replicates import average_replicates
from pepweave.matrix import Matrix
from pepweave.models.design.plexes import first_of_each_specimen, specimens
from pepweave.preprocessing.normalization.shifts import level_samples


def normalize(matrix: Matrix, *, references: Sequence[str] = (), centre: str = "median") -> Matrix:
    """Each value becomes its ratio to its plex's reference, times the feature's mean reference over the plexes.

    `references` are names of samples: the plan has resolved the user's own list. They leave the matrix.
    """
    is_reference = matrix.samples["sample"].isin(references).to_numpy()
    plexes = matrix.group_codes(["plex"] if "plex" in matrix.samples else [])
    levels = np.column_stack(
        [_reference_level(matrix.values[:, is_reference & (plexes == plex)]) for plex in range(plexes.max() + 1)]
    )
    kept = matrix.take_samples(~is_reference)
    ratios = kept.values - levels[:, plexes[~is_reference]]
    lost = int(np.isnan(ratios).sum() - np.isnan(kept.values).sum())
    kept = kept.with_values(ratios + mean_observed(levels)[:, None]).noting(
        f"Values were taken relative to {is_reference.sum()} reference channels in {levels.shape[1]} plexes. "
        f"{lost:,} values have no reference in their plex, and are missing."
    )
    if centre == "median":
        kept = level_samples(kept, median_observed(ratios, axis=0), basis="their median ratios to the reference")
    kept = _merge_across_plexes(kept)
    unseen = kept.observed.sum(axis=1) == 0
    return kept.drop_features(unseen, step="normalize", reason="no value together with a reference")


def _reference_level(references: Floats) -> Floats:
    return average_replicates(references[:, None, :])[:, 0]


def _merge_across_plexes(matrix: Matrix) -> Matrix:
    """Merge the columns of a sample that was run in several plexes, since it is one replicate."""
    first, names = first_of_each_specimen(matrix.samples), specimens(matrix.samples)
    if first.all():
        return matrix
    values = np.column_stack([mean_observed(matrix.values[:, names == name]) for name in names[first]])
    merged = replace(matrix.take_samples(first), values=values, observed=~np.isnan(values))
    return merged.noting("Samples that are in several plexes were averaged, under the name of the first.")
