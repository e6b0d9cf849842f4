"""The checks of a study as it was run: its QC pools, its blanks and the order of its runs."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from pepweave.assessment.qc import injections, pools
from pepweave.assessment.qc.conditions import CONTROL_LABELS, condition_table
from pepweave.assessment.qc.pca import place_among
from pepweave.assessment.qc.study import Finding, StudyDesign
from pepweave.assessment.qc.tables import measured, score_table
from pepweave.io.sheets.roles import QC, is_pool, roles
from pepweave.matrix import Matrix, MatrixParts
from pepweave.preprocessing.controls.precision import Pools


def with_cohort_checks(
    tables: Mapping[str, pd.DataFrame],
    *,
    read: MatrixParts,
    with_controls: Matrix | None,
    tested: Matrix,
    study: StudyDesign,
    left_out: Sequence[str],
    references: Sequence[str],
) -> dict[str, pd.DataFrame]:
    """Add `COHORT_TABLES` to the other quality tables, and the pools' CVs and the warnings to those two."""
    sheet = read.samples
    used_as = roles(sheet).mask(sheet["sample"].isin(left_out), "left out")
    used_as = used_as.mask(sheet["sample"].isin(references), "reference")
    found = {
        **tables,
        "sample_sheet": sheet if "used_as" in sheet else sheet.assign(used_as=used_as),
        "injections": pd.DataFrame(columns=injections.INJECTION_COLUMNS),
        "carry_over": pd.DataFrame(columns=injections.CARRY_OVER_COLUMNS),
        "pools": pd.DataFrame(columns=pools.POOL_COLUMNS),
        "pca_pools": tables["pca"][:0],
    }
    order, own = injections.order_table(sheet), ~sheet["sample"].isin(left_out)
    if order["run_order"].isna().all() and not roles(sheet)[own].isin(list(CONTROL_LABELS)).any():
        return found
    runs, isobaric = read.part(sheet["sample"][own].tolist()), "channel" in sheet or "plex" in sheet
    conditions = condition_table(sheet, [name for name in study.groups if name in sheet])
    found["injections"] = injections.injection_table(runs, order, conditions)
    found["carry_over"] = injections.carry_over_table(read, runs, found["injections"], order)
    findings: list[Finding] = [
        *injections.order_warnings(found["injections"], isobaric=isobaric),
        *injections.carry_over_warnings(found["carry_over"], isobaric=isobaric),
    ]
    if with_controls is not None and is_pool(with_controls.samples).any():
        pooled = Pools.of(with_controls)
        found["pools"] = pools.pool_table(pooled)
        findings += pools.pool_warnings(pooled, found["pools"])
        number = conditions["condition_number"][is_pool(sheet)].iloc[0]
        found["cv"] = _extended(tables["cv"], list(pools.pool_cv_rows(pooled, runs, number=number)))
        if study.checks.replicates and pooled.columns.any() and len(tables["pca"]):  # a screen's PCA is of shares
            found["pca_pools"] = _placed(pooled, tested, tables["pca"])
    return found | {"warnings": _extended(tables["warnings"], findings)}


def _placed(pooled: Pools, tested: Matrix, pca: pd.DataFrame) -> pd.DataFrame:
    values = measured(tested)
    scores = pca["score"].to_numpy().reshape(-1, len(tested.samples)).T
    placed = place_among(values, scores, pools.pools_as_tested(pooled, tested, values))
    names = pooled.matrix.samples["sample"][pooled.columns].tolist()
    shares = pca["variance_explained"].to_numpy()[:: len(scores)]
    return score_table(names, [CONTROL_LABELS[QC]] * len(names), placed, np.asarray(shares))


def _extended(table: pd.DataFrame, rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    return pd.DataFrame([*table.itertuples(index=False), *rows], columns=table.columns) if rows else table
