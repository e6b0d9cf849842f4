"""What the QC pools show: the precision of the measurement, and where they lie among the samples."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, mean_observed, median_observed
from pepweave.assessment.qc.conditions import CONTROL_LABELS
from pepweave.assessment.qc.cv import cv_row
from pepweave.assessment.qc.pairwise import nearest_distances
from pepweave.assessment.qc.study import Finding
from pepweave.errors import quoted
from pepweave.io.sheets.roles import QC, is_control, is_pool
from pepweave.matrix import Matrix
from pepweave.preprocessing.controls.precision import Pools, pooled_cvs

POOL_COLUMNS = ["feature", "protein", "gene", "pools_seen", "pool_cv", "pool_cv_within_batches", "sample_cv"]
_HIGHEST_CV = 0.3
_LEAST_DEPTH, _FARTHEST = 2 / 3, 2.0  # each as a multiple of what is usual among the pools
_FEWEST_TO_COMPARE = 4
_UNEVEN = 0.2  # the SD of the pools' log2 levels


def pool_table(pools: Pools) -> pd.DataFrame:
    """A row for each normalized feature. `sample_cv` is over all of the study's samples."""
    matrix = pools.matrix
    return matrix.features[["feature", "protein", "gene"]].assign(
        pools_seen=matrix.observed[:, pools.columns].sum(axis=1),
        pool_cv=pooled_cvs(pools.values),
        pool_cv_within_batches=pools.cvs_within_batches() if pools.repeat_within_batches else np.nan,
        sample_cv=pooled_cvs(matrix.values[:, ~is_control(matrix.samples)]),
    )


def pool_cv_rows(pools: Pools, as_read: Matrix, *, number: int) -> Iterator[list[object]]:
    """The pools' rows of `cv.tsv`, whose colour has that `number`. `as_read` holds at least the pools."""
    rows, names = pools.matrix.rows_in(as_read), pools.matrix.samples["sample"][pools.columns]
    stages = {"before": as_read.values[np.ix_(rows, pd.Index(as_read.sample_names).get_indexer(pd.Index(names)))]}
    stages["after"] = pools.values
    groupings = {CONTROL_LABELS[QC]: np.zeros(len(names), dtype=np.intp)}
    if pools.repeat_within_batches:
        groupings["QC within batches"] = pools.batches[pools.columns]
    for further, (label, groups) in enumerate(groupings.items()):
        for stage, values in stages.items():
            cvs = pooled_cvs(values, groups, fewest_df=1)
            if len(cvs := cvs[~np.isnan(cvs)]):
                yield cv_row(label, number + further, stage, len(names), cvs)


def pools_as_tested(pools: Pools, tested: Matrix, values: Floats) -> Floats:
    """The pools in the rows of the tested `values`: a protein departs from the samples as its features do."""
    matrix = pools.matrix
    departures = pools.values - mean_observed(matrix.values[:, ~is_control(matrix.samples)])[:, None]
    keys = ["feature", "protein"] if tested.features["feature"].isin(matrix.features["feature"]).all() else ["protein"]
    means = pd.DataFrame(departures).groupby([matrix.features[key] for key in keys]).mean()
    return means.reindex(tested.features.set_index(keys).index).to_numpy() + mean_observed(values)[:, None]


def pool_warnings(pools: Pools, table: pd.DataFrame) -> Iterator[Finding]:
    matrix = pools.matrix
    every = is_pool(matrix.samples)
    names, depths = matrix.samples["sample"], matrix.observed.sum(axis=0)
    failed = every & (~pools.columns | (depths < _LEAST_DEPTH * np.median(depths[every])))
    if pools.columns.sum() >= _FEWEST_TO_COMPARE:
        distances = nearest_distances(pools.values)
        far = distances > _FARTHEST * np.nanmedian(distances)
        if pools.repeat_within_batches:  # a pool that is alone in its batch is far for that reason
            far &= pd.Series(pools.batches[pools.columns]).duplicated(keep=False).to_numpy()
        failed[pools.columns] |= far
    if failed.any():
        text = (
            f"Among the QC runs, {quoted(names[failed])} has far fewer values than the others or is unlike them. "
            "Look at the samples that were run beside it. If only that injection failed, take it out of the sheet."
        )
        yield "pool", names[failed].iloc[0] if failed.sum() == 1 else "", text
    batches = pools.batches[pools.columns] if pools.repeat_within_batches else None
    cvs = pd.Series(pooled_cvs(pools.values, batches, fewest_df=1)).dropna()  # as in `cv.tsv` and its plot
    if table["pool_cv"].notna().any() and cvs.median() > _HIGHEST_CV:
        across = pools.batch_count > 1 and not pools.repeat_within_batches
        where = " within batches" if pools.repeat_within_batches else " across batches" if across else ""
        text = (
            f"The QC pools' median CV is {cvs.median():.0%}{where}, and that of all samples "
            f"{table['sample_cv'].median():.0%}, so the measurement itself is noisy. Check that all QC runs are of "
            f"one pool{', and that the design allows for the batches' * across}. `filter: {{max_qc_cv: 0.3}}` leaves "
            "out what repeats badly."
        )
        if np.nanstd(median_observed(pools.values - mean_observed(pools.values)[:, None], axis=0)) > _UNEVEN:
            text += " First consider a `normalization`: the pools differ in their overall level, which adds to each CV."
        yield "pool_cv", "", text
