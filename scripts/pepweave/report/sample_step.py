"""One sample's table and page, from its own columns of the stored steps."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from pepweave.matrix import MatrixParts
from pepweave.qc.reference import Reference
from pepweave.report.ratio_sample import run_page, run_values
from pepweave.report.sample import sample_page, sample_values


def sample_files(**given: Any) -> dict[str, Any]:
    return (run_files if "runs" in given else intensity_files)(**given)


def intensity_files(
    *,
    read: MatrixParts,
    normalized: MatrixParts,
    reference: Reference,
    sample: str,
    references: Sequence[str],
    **names: Any,
) -> dict[str, Any]:
    own = normalized.part([sample])
    table = sample_values(read.part([sample]), own, reference)
    roles: dict[str, Any] = {"in_analysis": bool(own.sample_names), "is_reference": sample in references}
    return {"table": table, "page": sample_page(table, reference, sample=sample, **roles, **names)}


def run_files(
    *, read: MatrixParts, runs: pd.DataFrame, sample: str, dataset: str, analysis: str, **steps: MatrixParts
) -> dict[str, Any]:
    pairs = runs.loc[runs["run"] == sample, "sample"].tolist()
    stages = {role: matrix.part(pairs) for role, matrix in steps.items()}
    return {
        "table": run_values(read.part([sample]), stages["filtered"]),
        "page": run_page(stages, runs, sample=sample, dataset=dataset, analysis=analysis),
    }
