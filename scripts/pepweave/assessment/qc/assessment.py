"""The variance that the sheet explains, and all warnings about an analysis. No sample is ever dropped."""

import numpy as np
import pandas as pd

from pepweave.assessment.qc.drift import drift_warnings
from pepweave.assessment.qc.duplicates import duplicate_warnings
from pepweave.assessment.qc.fitting import fullest_rows
from pepweave.assessment.qc.sample_warnings import sample_warnings
from pepweave.assessment.qc.study import StudyDesign
from pepweave.assessment.qc.study_warnings import batch_warnings, gap_warnings, p_value_warnings
from pepweave.assessment.qc.tables import measured
from pepweave.assessment.qc.tie_warnings import tie_texts
from pepweave.assessment.qc.unmarked import unmarked_warnings
from pepweave.assessment.qc.variance import variance_table
from pepweave.matrix import COMPARISON, Matrix
from pepweave.models.design.drift import DRIFT_MODEL

_ALLOWED_FOR = "The design already allows for it, though plots may cluster by it."


def assess(
    tested: Matrix,
    samples: pd.DataFrame,
    *,
    study: StudyDesign,
    tests: pd.DataFrame | None = None,
    before: Matrix | None = None,
    seek_ties: bool = True,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`variance.tsv` and `warnings.tsv`, from the tested matrix, `samples.tsv` and the p-values.

    Copies are sought in the matrix `before` normalization if it is given, since later steps may blur them.
    """
    tested = tested.take_samples(tested.samples["sample"].isin(samples["sample"]).to_numpy())
    values, sheet = fullest_rows(measured(tested)), tested.samples
    conditions = samples.set_index("sample").loc[tested.sample_names, "condition"]
    columns = sheet.drop(columns=[*study.checks.own_columns, DRIFT_MODEL], errors="ignore")
    variance = variance_table(values, columns, groups=study.groups, conditions=conditions, numeric=study.numeric)
    allowed_for = variance["factor"].isin([*study.adjusted, *_implied(sheet, study)]) & (variance["role"] == "other")
    variance["note"] = np.where(allowed_for, _ALLOWED_FOR, "")
    ties = tie_texts(values, columns, conditions=conditions, study=study) if seek_ties else {}
    unchanged = tested if before is None else before.part(tested.sample_names)
    findings = [
        *(() if COMPARISON in study.groups else unmarked_warnings(unchanged, conditions[unchanged.sample_names])),
        *duplicate_warnings(unchanged),
        *sample_warnings(values, sheet, conditions=conditions, variance=variance, study=study),
        *batch_warnings(variance[~allowed_for], conditions=conditions, study=study, ties=ties),
        *drift_warnings(tested.with_values(measured(tested)), study=study),
        *gap_warnings(samples, tested, study=study),
        *(() if tests is None else p_value_warnings(tests)),
    ]
    return variance, pd.DataFrame(findings, columns=["check", "sample", "text"])


def _implied(sheet: pd.DataFrame, study: StudyDesign) -> list[str]:
    """Columns that follow from a factor of the design, as sex does from the patient, and so are allowed for too."""
    factors = [name for name in study.adjusted if name in sheet and name not in (*study.groups, *study.numeric)]
    fixed = (sheet.groupby(name).nunique().max() <= 1 for name in factors)
    return [name for each in fixed for name in each.index[each] if name not in study.adjusted]
