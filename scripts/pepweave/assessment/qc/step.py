"""The quality-control step: from an analysis's matrices to the tables in `qc/`."""

from collections.abc import Sequence

import pandas as pd

from pepweave.assessment.qc.assessment import assess
from pepweave.assessment.qc.cohort import with_cohort_checks
from pepweave.assessment.qc.conditions import condition_table
from pepweave.assessment.qc.cv import cv_table
from pepweave.assessment.qc.study import StudyDesign, StudySettings
from pepweave.assessment.qc.suspects import about_samples, with_suspects
from pepweave.assessment.qc.tables import correlation_table, gap_table, log2_abundances, pca_table, sample_table
from pepweave.assessment.summary.nouns import kind_of_features
from pepweave.matrix import COMPARISON, Matrix, MatrixParts
from pepweave.models.alternative import as_two_sided
from pepweave.preprocessing.drift import EXAMPLE_COLUMNS


def quality_tables(
    before: Matrix,
    after: Matrix,
    tested: Matrix,
    *,
    whole_sheet: pd.DataFrame,
    study: StudyDesign,
    tests: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """The tables by name, from the matrices before and after normalization, and the one that was tested.

    Numbered by the data set's `whole_sheet`, a condition keeps its colour in an analysis of a subset.
    """
    is_ratio = COMPARISON in study.groups
    conditions = condition_table(after.samples if is_ratio else whole_sheet, study.groups)
    replicates = conditions if study.checks.replicates else conditions[:0]
    samples = sample_table(before, after, tested, conditions=conditions)
    variance, warnings = assess(tested, samples, study=study, tests=tests, before=before)
    return {
        "samples": samples,
        "sheet": after.samples,
        "pca": pca_table(tested, conditions=conditions),
        # A screen tests shares of a whole, which correlate negatively by their nature.
        "correlations": correlation_table(tested if study.checks.replicates else after),
        "gaps": gap_table(log2_abundances(after) if is_ratio else after),
        "cv": cv_table(before, after, conditions=replicates),
        "variance": variance,
        "warnings": warnings,
        "drift": after.workings.get("drift", pd.DataFrame(columns=list(EXAMPLE_COLUMNS))),
    }


def check_samples(*, before: Matrix, after: Matrix, tested: Matrix, study: StudySettings) -> dict[str, pd.DataFrame]:
    """The step that gives the rows of `warnings.tsv` that make a sample suspect."""
    design = StudyDesign(**study)
    samples = sample_table(before, after, tested, conditions=condition_table(after.samples, design.groups))
    return {"warnings": about_samples(assess(tested, samples, study=design, before=before, seek_ties=False)[1])}


def check_quality(
    *,
    read: MatrixParts,
    before: Matrix,
    after: Matrix,
    tested: Matrix,
    study: StudySettings,
    results: pd.DataFrame | None = None,
    test_column: str | None = None,
    with_controls: Matrix | None = None,
    left_out: Sequence[str] = (),
    references: Sequence[str] = (),
) -> dict[str, pd.DataFrame]:
    """The step that writes the quality-control tables.

    `results` is the main table, if it has p-values, and `test_column` names the test of each of its rows.
    """
    tests = None if results is None else as_two_sided(results)[[test_column, "p_value"]]
    design = StudyDesign(**study)
    tables = with_cohort_checks(
        quality_tables(before, after, tested, whole_sheet=read.samples, study=design, tests=tests),
        read=read,
        with_controls=with_controls,
        tested=tested,
        study=design,
        left_out=left_out,
        references=references,
    )
    if COMPARISON in design.groups:  # ratios are rolled up before they are normalized, so `after` holds proteins
        tables["samples"]["feature_kind"] = kind_of_features(read.part(read.samples["sample"][:1].tolist()).features)
    return tables | {"samples": with_suspects(tables["samples"], tables["warnings"])}
