import subprocess
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import ttest_ind

from pepweave.errors import InputError
from pepweave.preprocessing.imputation import impute
from pepweave.preprocessing.rollup import METHODS, groups, median_polish, roll_up
from pepweave.simulate.label_free import simulate_study
from tests.helpers import need_r, small_matrix

N = np.nan


def study(**options):
    return simulate_study(np.random.default_rng(5), shift_sd=0, **options)


def one_protein(values, method, **options):
    return roll_up(small_matrix(values, proteins="A" * len(values)), method=method, **options)


@pytest.mark.parametrize(
    ("method", "options", "expected"),
    [
        ("sum", {}, [2 + 4 + 8 + 64, 4 + 16, N]),
        ("mean", {}, [8, 8, N]),
        ("median", {}, [32**0.5, 8, N]),
        ("top3", {}, [(4 + 8 + 64) / 3, 16, N]),
        ("top3", {"top": 1}, [64, N, N]),
    ],
)
def test_worked_example(method, options, expected):
    result = one_protein([[1, 2, N], [2, N, N], [3, 4, N], [6, N, N]], method, **options)
    assert_allclose(np.exp2(result.values), [expected])
    assert_array_equal(result.observed, ~np.isnan([expected]))


def test_top3_counts_only_the_chosen_features():
    result = one_protein([[1, 1], [2, 2], [3, N], [4, 4]], "top3")
    assert (result.features["n_features"].tolist(), result.layers["n_observed"].tolist()) == ([3], [[3, 2]])


def test_top3_breaks_ties_by_the_values():
    tied = [[1, 2], [2, 1], [-5, 0]]
    assert_array_equal(one_protein(tied, "top3", top=1).values, one_protein(tied[::-1], "top3", top=1).values)


@pytest.mark.parametrize("method", METHODS)
def test_the_table_of_proteins(method):
    matrix = small_matrix([[1, N], [2, N], [3, 3], [4, N], [5, 5]], proteins=["Z", "A;B", "", "Z", "A;B"]).noting("hi")
    matrix = replace(matrix, features=matrix.features.assign(gene=["", "", "lost", "zed", ""]))
    result = roll_up(impute(matrix, method="min"), method=method)
    assert result.features.to_dict("list") == {
        "feature": ["Z", "A;B"],
        "protein": ["Z", "A;B"],
        "gene": ["zed", ""],
        "n_features": [2, 2],
    }
    assert result.layers["n_observed"].tolist() == [[2, 0], [2, 1]]
    assert result.observed.tolist() == [[True, False], [True, True]]
    assert np.isfinite(result.values).all()
    assert [(each.step, each.removed, each.kept) for each in result.removals] == [("rollup", 1, 4)]
    assert result.messages[0].text == "hi"


def test_a_table_without_proteins_is_refused():
    with pytest.raises(InputError, match="level: feature"):
        roll_up(small_matrix([[1, 2]], proteins=[""]), method="sum")


@pytest.mark.parametrize("method", METHODS)
def test_a_lone_feature_is_its_protein(method):
    matrix = small_matrix([[20, N, 23], [N, N, N], [N, -3, N]])
    assert_allclose(roll_up(matrix, method=method).values, matrix.values)


@pytest.mark.parametrize("method", METHODS)
def test_order_and_blocks_do_not_matter(method, monkeypatch):
    matrix, rng = study(proteins=100, missing=0.3).matrix, np.random.default_rng(0)
    rows, columns = map(rng.permutation, matrix.values.shape)
    expected = roll_up(matrix, method=method)
    monkeypatch.setattr(groups, "BLOCK_CELLS", 200)
    shuffled = roll_up(matrix.take_features(rows).take_samples(columns), method=method)
    assert_allclose(shuffled.values[np.argsort(shuffled.features["protein"])], expected.values[:, columns], atol=1e-9)


@pytest.mark.parametrize(
    ("method", "missing"), [*((name, 0) for name in METHODS), ("maxlfq", 0.15), ("median_polish", 0.15)]
)
def test_planted_changes_are_recovered(method, missing):
    planted = study(changed=0.5, missing=missing)
    values = roll_up(planted.matrix, method=method).values
    change = values[:, 4:].mean(axis=1) - values[:, :4].mean(axis=1)
    seen = ~np.isnan(change)
    truth = planted.truth["log2_fc"].to_numpy()[seen]
    assert np.polyfit(truth, change[seen], 1)[0] == pytest.approx(1, abs=0.06)
    assert np.std(change[seen] - truth) < 0.3


@pytest.mark.parametrize("method", METHODS)
def test_no_effect_stays_no_effect(method):
    values = roll_up(study(proteins=4000, changed=0).matrix, method=method).values
    values = values[~np.isnan(values).any(axis=1)]
    assert 0.03 < np.mean(ttest_ind(values[:, :4], values[:, 4:], axis=1).pvalue < 0.05) < 0.06


@pytest.mark.parametrize("method", ["median_polish", "maxlfq"])
def test_a_gap_and_an_outlier_leave_the_profile_alone(method):
    values = np.add.outer([10.0, 12, 15, 16, 20], [0, 1, 3, 2])
    values[4, 0], values[0, 2] = N, 25
    profile = one_protein(values, method).values[0]
    assert_allclose(profile - profile[0], [0, 1, 3, 2], atol=1e-3)


def plain_maxlfq(values):
    """One protein, straight from the paper's description."""
    unit = np.eye(values.shape[1])
    pairs = [pair for pair in combinations(range(len(unit)), 2) if np.isfinite(values[:, pair].sum(axis=1)).any()]
    ratios = [np.nanmedian(values[:, a] - values[:, b]) for a, b in pairs]
    profile, _, rank, _ = np.linalg.lstsq([unit[a] - unit[b] for a, b in pairs], ratios)
    assert rank == len(unit) - 1
    return profile + np.log2(np.nansum(2**values) / np.sum(2**profile))


def test_maxlfq_agrees_with_a_plain_least_squares_fit():
    rng = np.random.default_rng(1)
    owners = np.repeat(np.arange(20), np.arange(7, 27))
    values = np.where(rng.random((len(owners), 7)) < 0.5, N, rng.normal(20, 2, (len(owners), 7)))
    result = roll_up(small_matrix(values, proteins=owners.astype(str)), method="maxlfq")
    assert_allclose(result.values, [plain_maxlfq(values[owners == owner]) for owner in range(20)], atol=1e-10)


def test_maxlfq_links_samples_through_a_chain():
    result = one_protein([[N, 10, N, 11], [N, N, 21, 20], [6, N, 5, N]], "maxlfq")
    assert_allclose(result.values[0] - result.values[0, 1], [3, 0, 2, 1], atol=1e-12)
    assert not result.messages


@pytest.mark.parametrize("method", ["median_polish", "maxlfq"])
def test_unlinked_samples_keep_their_own_level_and_are_reported(method):
    result = one_protein([[10, 11, N, N, N], [N, N, 20, 22, N]], method)
    assert_allclose(result.values, [[10, 11, 20, 22, N]])
    assert (result.messages[0].level, result.messages[0].text[:9]) == ("warning", "In 1 of 1")


@pytest.mark.slow
def test_median_polish_agrees_with_r(tmp_path, monkeypatch):
    need_r()
    monkeypatch.setattr(median_polish, "TOLERANCE", 0)
    rng = np.random.default_rng(1)
    values = np.where(rng.random((300, 8)) < 0.2, N, rng.normal(20, 1, (300, 8)))
    np.savetxt(tmp_path / "in", values)
    code = f"""x <- as.matrix(read.table('in', na.strings='nan'))
    for (i in 0:49) {{
      fit <- suppressWarnings(medpolish(x[6 * i + 1:6, ], 0, {median_polish.MAX_SWEEPS}, FALSE, na.rm=TRUE))
      cat(sprintf('%.15g', fit$overall + fit$col), '', fill=1000)
    }}"""
    lines = subprocess.run(["Rscript", "-e", code], cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    result = roll_up(small_matrix(values, proteins=(np.arange(300) // 6).astype(str)), method="median_polish")
    assert_allclose(result.values, np.genfromtxt(lines.splitlines()), atol=1e-10)
