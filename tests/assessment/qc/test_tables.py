import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose

from pepweave.assessment.qc import COHORT_TABLES, QC_TABLES
from pepweave.assessment.qc.conditions import condition_table
from pepweave.assessment.qc.reference import sample_reference
from pepweave.assessment.qc.step import quality_tables
from pepweave.assessment.qc.study import StudyDesign
from pepweave.assessment.qc.tables import correlation_table, gap_table, pca_table, sample_table
from pepweave.simulate.label_free import simulate_study
from tests.helpers import small_matrix


def test_sample_table_of_a_worked_example():
    before = small_matrix([[1, 2, nan], [3, nan, nan], [5, 8, nan], [7, nan, nan]], diet="bab")
    after = before.with_values(before.values + 1)
    table = sample_table(before, after, after, conditions=condition_table(before.samples, ["diet"]))
    assert table["condition"].tolist() == ["b", "a", "b"]
    assert table["features_seen"].tolist() == [4, 2, 0]
    assert table["gap_share"].tolist() == [0, 0.5, 1]
    assert_allclose(table[["before_p25", "before_p50", "after_p50"]], [[2.5, 4, 5], [3.5, 5, 6], [nan] * 3])


def test_percentiles_are_numpy_s():
    matrix = simulate_study(np.random.default_rng(1), proteins=50).matrix
    table = sample_table(matrix, matrix, matrix, conditions=condition_table(matrix.samples, []))
    assert_allclose(table.filter(like="after_p").T, np.nanpercentile(matrix.values, [5, 25, 50, 75, 95], axis=0))


@pytest.mark.parametrize(("kind", "cv_rows"), [("differential", 2), ("similarity", 0)])
def test_a_subset_keeps_its_condition_numbers_and_a_screen_has_no_replicates(kind, cv_rows):
    whole = simulate_study(np.random.default_rng(1), proteins=50).matrix
    part = whole.take_samples((whole.samples["condition"] == "treated").to_numpy())
    tables = quality_tables(part, part, part, whole_sheet=whole.samples, study=StudyDesign(kind, ["condition"]))
    assert (*tables, *COHORT_TABLES) == QC_TABLES
    assert set(tables["samples"]["condition_number"]) == {2}
    assert len(tables["cv"]) == cv_rows


def test_conditions_join_their_columns_and_are_numbered_in_the_order_of_the_sheet():
    sheet = small_matrix([[1, 2, 3]], diet="bab", sex=["m", "", "m"]).samples
    table = condition_table(sheet, ["diet", "sex"])
    assert table["condition"].tolist() == ["b / m", "a / (empty)", "b / m"]
    assert table["condition_number"].tolist() == [1, 2, 1]
    assert condition_table(sheet, [])["condition_number"].tolist() == [1, 1, 1]


def test_imputed_values_change_no_table():
    matrix = simulate_study(np.random.default_rng(1), proteins=50).matrix
    imputed = matrix.with_values(np.nan_to_num(matrix.values, nan=5.0))
    conditions = condition_table(matrix.samples, ["condition"])
    for table in (correlation_table, gap_table, lambda each: pca_table(each, conditions=conditions)):
        pd.testing.assert_frame_equal(table(imputed), table(matrix))


def test_gaps_fall_with_intensity_only_where_that_was_planted():
    rng = np.random.default_rng(2)
    study = simulate_study(rng)
    planted = gap_table(study.matrix)
    assert planted["gap_share"].iloc[0] > 10 * planted["gap_share"].iloc[-1]
    assert planted["features"].sum() == study.matrix.observed.any(axis=1).sum()
    at_random = gap_table(small_matrix(np.where(rng.random(study.complete.shape) < 0.2, nan, study.complete)))
    assert_allclose(at_random["gap_share"], 0.2, atol=0.04)


def test_ma_values_leave_the_sample_itself_out_of_the_reference():
    read = small_matrix([[10, 2, 4], [6, nan, nan], [nan, 1, 1], [1, 3, nan]])
    level, difference = sample_reference(read, read).read.ma_values(read.values[:, 0])
    assert_allclose(level, [6.5, 2])
    assert_allclose(difference, [7, -2])


def test_a_normalized_row_that_was_never_read_is_refused():
    with pytest.raises(ValueError, match="exactly one row"):
        sample_reference(small_matrix([[1, 2]]), small_matrix([[1, 2]], proteins=["other"]))
