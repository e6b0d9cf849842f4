"""How closely the QC pools repeat each feature, and the filter on that."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints, divide, mean_observed
from pepweave.io.sheets.roles import batches, is_control, is_pool
from pepweave.matrix import Matrix
from pepweave.preprocessing.filtering.proteins import drop_small_proteins, has_one_row_each
from pepweave.preprocessing.filtering.removal import remove

_FEWEST_FEATURES = 20
_FEWEST_DF = 2  # a CV from one pair of values is mostly chance


def usable_pools(matrix: Matrix) -> Bools:
    """The QC runs but for failed injections, which have no level to find and would spoil that of the others."""
    return is_pool(matrix.samples) & (matrix.observed.sum(axis=0) >= min(_FEWEST_FEATURES, len(matrix.values) / 2))


def pooled_cvs(log2: Floats, groups: Ints | None = None, *, fewest_df: int = _FEWEST_DF) -> Floats:
    """Each row's SD over mean on the linear scale, pooled within groups of columns. NaN with too few values."""
    groups = np.zeros(log2.shape[1], dtype=np.intp) if groups is None else groups
    squares, df = np.zeros(len(log2)), np.zeros(len(log2))
    for group in np.unique(groups):
        own = log2[:, groups == group]
        linear = np.exp2(own - mean_observed(own)[:, None])
        squares += np.nansum((linear / mean_observed(linear)[:, None] - 1) ** 2, axis=1)
        df += np.maximum((~np.isnan(own)).sum(axis=1) - 1, 0)
    return np.sqrt(divide(squares, np.where(df >= fewest_df, df, 0)))


@dataclass(frozen=True)
class Pools:
    """The usable QC runs of a matrix that holds them beside the samples."""

    matrix: Matrix
    columns: Bools
    batches: Ints  # of all runs; a plex counts as a batch

    @classmethod
    def of(cls, matrix: Matrix) -> "Pools":
        named = batches(matrix.samples) + "\t" + matrix.samples.get("plex", "")
        return cls(matrix, usable_pools(matrix), pd.factorize(named)[0])

    @property
    def values(self) -> Floats:
        return self.matrix.values[:, self.columns]

    @property
    def batch_count(self) -> int:
        return len(set(self.batches[self.columns]))

    @property
    def repeat_within_batches(self) -> bool:
        """Whether they lie in several batches, and are repeated enough within these to give a CV."""
        return 1 < self.batch_count <= self.columns.sum() - _FEWEST_DF

    def cvs_within_batches(self) -> Floats:
        return pooled_cvs(self.values, self.batches[self.columns])

    def cvs_less_batches(self) -> Floats:
        """The CVs after each pool has lost the level that the study's samples have in its batch."""
        study = ~is_control(self.matrix.samples)
        levels = [
            mean_observed(self.matrix.values[:, study & (self.batches == own)]) for own in self.batches[self.columns]
        ]
        return pooled_cvs(self.values - np.column_stack(levels))


def filter_on_pools(matrix: Matrix, *, max_qc_cv: float, min_features: int = 1) -> Matrix:
    """Drop the features whose CV in the QC pools is too high. Those that the pools lack stay."""
    pools, setting = Pools.of(matrix), f"max_qc_cv: {max_qc_cv:g}"
    if pools.columns.sum() <= _FEWEST_DF:
        return matrix.warning(
            f"`{setting}` removed nothing: it needs {_FEWEST_DF + 1} QC runs with values, and there are "
            f"{pools.columns.sum()}. Write `qc` under `role` in the sheet for each injection of the pool."
        )
    study, reason = matrix.take_samples(~is_control(matrix.samples)), f"CV in the QC pools above {100 * max_qc_cv:g}%"
    cvs = overall = pooled_cvs(pools.values)
    if pools.repeat_within_batches:
        cvs, reason = pools.cvs_within_batches(), f"{reason} within batches"
        study = study.noting(
            f"`{setting}` judges the pools within each batch. Across batches {(overall > max_qc_cv).sum():,} features "
            f"would fail, and not {(cvs > max_qc_cv).sum():,}."
        )
    elif pools.batch_count > 1:
        cvs = np.fmin(overall, pools.cvs_less_batches())
        study = study.warning(
            f"Too few QC pools share a batch, so `{setting}` compares them across batches. It spares "
            f"{((overall > max_qc_cv) & (cvs <= max_qc_cv)).sum():,} features that pass once the samples' batch means "
            "are subtracted, but may still remove some for a batch effect alone. If the design allows for the "
            "batches, consider a higher limit or none."
        )
    if unjudged := np.isnan(cvs).sum():
        study = study.noting(
            f"{unjudged:,} features have too few values in the QC pools for a CV. `{setting}` keeps them, since what "
            "only a few samples hold is diluted in a pool."
        )
    kept = remove(study, cvs > max_qc_cv, setting=setting, reason=reason)
    if min_features > 1 and not has_one_row_each(study):
        kept = drop_small_proteins(kept, least=min_features)
    return replace(matrix.take_features(kept.rows_in(matrix)), removals=kept.removals, messages=kept.messages)
