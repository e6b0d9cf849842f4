import numpy as np
import pytest
from scipy import stats

from pepweave import prepare
from pepweave.simulate.label_free import simulate_study
from tests.helpers import small_matrix

RAW = {"level": "feature", "normalization": "none"}
TESTS = ["student_t", "welch_t", "linear", "moderated_t"]


def analyse(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"]


@pytest.mark.parametrize(("method", "equal"), [("student_t", True), ("welch_t", False)])
def test_t_tests_match_scipy_with_gaps(method, equal):
    values = np.random.default_rng(0).normal(20, 1, (40, 11))
    values[::3, 0] = values[::4, 6] = np.nan
    table = analyse(small_matrix(values, condition="aaaabbbbbcc"), statistics=method, **RAW)
    table = table.query("contrast == 'b_vs_a'").set_index("id").loc[[f"f{row}" for row in range(40)]]
    expected = stats.ttest_ind(values[:, 4:9], values[:, :4], axis=1, equal_var=equal, nan_policy="omit")
    np.testing.assert_allclose(table["p_value"], expected.pvalue, rtol=1e-10)
    np.testing.assert_allclose(table["ci_low"], expected.confidence_interval().low, rtol=1e-9)


@pytest.mark.parametrize("method", TESTS)
def test_planted_changes_are_found_with_their_sign_and_size(method):
    study = simulate_study(np.random.default_rng(1), replicates=6, effect=2, shift_sd=0, missing=0.05)
    table = analyse(study.matrix, statistics=method, normalization="none").merge(study.truth, on="protein")
    assert table.loc[table["changed"], "significant"].mean() > 0.9
    assert 1 - table.loc[table["significant"], "changed"].mean() < 0.12
    assert (table["log2_fc_x"] - table["log2_fc_y"]).abs().median() < 0.15


def share_below_five_percent(shape, keys):
    studies = (simulate_study(np.random.default_rng(seed), proteins=2000, changed=0, **shape) for seed in range(4))
    steps = {"normalization": {"method": "median", "basis": "ratios"}, "rollup": "maxlfq", "statistics": "moderated_t"}
    p = np.concatenate([analyse(study.matrix, **steps, **keys)["p_value"].dropna() for study in studies])
    return (p < 0.05).mean()


@pytest.mark.parametrize(
    ("shape", "keys"),
    [
        ({}, {}),
        ({"paired": True}, {"design": "~ condition + subject"}),
        ({"technical_replicates": 2}, {"block": "subject"}),
    ],
    ids=["plain", "paired", "blocked"],
)
def test_without_an_effect_one_p_value_in_twenty_is_below_five_percent(shape, keys):
    assert 0.04 <= share_below_five_percent(shape, keys) <= 0.06


def test_one_correlation_for_pairs_whose_correlations_differ_is_as_liberal_as_the_docs_say():
    assert share_below_five_percent({"paired": True}, {"block": "subject"}) == pytest.approx(0.063, abs=0.003)


def test_rows_that_cannot_be_tested_stay_with_a_note():
    gap = np.nan
    values = [[1, 2, 3, 5, 6, 8], [gap, gap, gap, 5, 6, 8], [1, gap, gap, 5, gap, gap], [1, 1, 1, 2, 2, 2]]
    values.append([1, 2, gap, gap, gap, 8])
    matrix = small_matrix(values, condition="aaabbb", batch="xxyxxy")
    table = analyse(matrix, statistics="linear", design="~ condition + batch", **RAW).set_index("id")
    assert table.loc["f0", "note"] == ""
    for row, words in {"f1": "denominator", "f2": "too few", "f3": "identical", "f4": "confounded"}.items():
        assert words in table.loc[row, "note"]
        assert table.loc[row, ["log2_fc", "ci_low", "p_value", "q_value"]].isna().all()
        assert not table.loc[row, "significant"]


def test_a_row_that_neither_side_has_seen_is_not_tested_after_imputation():
    matrix = small_matrix([[np.nan] * 4 + [5, 6], [1, 2, 3, 5, 5, 6]], condition="aabbcc")
    row = analyse(matrix, imputation="min", **RAW).set_index(["contrast", "id"]).loc["b_vs_a", "f0"]
    assert np.isnan(row["p_value"]) and "not observed" in row["note"]


def test_sample_weights_give_the_weighted_means():
    matrix = small_matrix([[1, 2, 5, 9]], condition="aabb", trust="1131")
    assert analyse(matrix, statistics={"method": "linear", "sample_weights": "trust"}, **RAW)["log2_fc"][
        0
    ] == pytest.approx(4.5)


def test_a_t_test_warns_of_what_it_ignores():
    matrix = small_matrix(np.ones((1, 6)), condition="aaabbb", batch="xyzxyz")
    messages = prepare(matrix, statistics="welch_t", design="~ condition + batch").analysis.messages
    assert any('ignores "batch"' in each.text for each in messages if each.level == "warning")


@pytest.mark.parametrize("correction", ["none", "bh", "qvalue", "bonferroni"])
def test_q_value_is_a_false_discovery_rate_whatever_the_correction(correction):
    matrix = simulate_study(np.random.default_rng(2), changed=0.4, missing=0).matrix
    table = analyse(matrix, correction=correction, min_log2_fc=0.7, alpha=0.01)
    bh = stats.false_discovery_control(table["p_value"])
    if correction == "qvalue":
        assert (table["q_value"] < bh).all()
    else:
        np.testing.assert_allclose(table["q_value"], bh)
    assert table["significant"].equals((table["p_adjusted"] <= 0.01) & (table["log2_fc"].abs() >= 0.7))
