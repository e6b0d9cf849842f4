import subprocess
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import ttest_ind

from pepweave.arrays import mean_observed
from pepweave.errors import InputError
from pepweave.preprocessing.normalization import METHODS, normalize
from pepweave.simulate.label_free import punch_gaps, simulate_study
from tests.helpers import need_r, small_matrix

N = np.nan
KEEPING_SAMPLES = [name for name in METHODS if name not in ("reference_channel", "regression")]  # tested apart
CORRECTING = [name for name in KEEPING_SAMPLES if name != "none"]


def study(**options):
    return simulate_study(np.random.default_rng(4), **options)


def run(matrix, method):
    options = {"proteins": [f"SIM{number:05d}" for number in range(1, 200)]} if method == "standards" else {}
    return normalize(matrix, method=method, **options)


# Median and quantile compare unlike sets of features, so gaps that follow intensity hide a part of the shift from them.
@pytest.mark.parametrize(
    ("method", "missing"), [*((name, 0) for name in CORRECTING), ("loess", 0.3), ("standards", 0.3)]
)
def test_planted_shifts_are_removed_and_the_level_is_kept(method, missing):
    planted = study(missing=missing, shift_sd=0.5)
    result = run(planted.matrix, method)
    removed = mean_observed(planted.matrix.values - result.values, axis=0)
    assert_allclose(removed, planted.sample_shifts - planted.sample_shifts.mean(), atol=0.12)
    assert_array_equal(result.observed, planted.matrix.observed)


@pytest.mark.parametrize("method", CORRECTING)
def test_no_effect_stays_no_effect(method):
    values = run(study(proteins=3000, mean_peptides=1, changed=0, missing=0).matrix, method).values
    values = values[(np.ptp(values.reshape(-1, 2, 4), axis=2) > 0).all(axis=1)]  # quantiles can flatten an extreme row
    assert 0.035 < np.mean(ttest_ind(values[:, :4], values[:, 4:], axis=1).pvalue < 0.05) < 0.065


@pytest.mark.parametrize("method", KEEPING_SAMPLES)
def test_order_does_not_matter(method):
    matrix, rng = study(proteins=200).matrix, np.random.default_rng(0)
    rows, columns = map(rng.permutation, matrix.values.shape)
    shuffled = run(matrix.take_features(rows).take_samples(columns), method)
    assert_allclose(shuffled.values, run(matrix, method).values[np.ix_(rows, columns)], atol=1e-8)


def test_median_worked_example():
    result = normalize(small_matrix([[1, 5], [2, N], [6, 7]]), method="median")
    assert_allclose(result.values, [[3, 3], [4, N], [8, 5]])


def test_the_median_of_ratios_is_not_misled_by_gaps():
    result = normalize(small_matrix([[10, N], [12, N], [20, 18], [22, 20], [24, 30]]), method="median", basis="ratios")
    assert_allclose(result.values, [[9, N], [11, N], [19, 19], [21, 21], [23, 31]])
    planted = study(missing=0.3, shift_sd=0.5)
    result = normalize(planted.matrix, method="median", basis="ratios")
    removed = mean_observed(planted.matrix.values - result.values, axis=0)
    assert_allclose(removed, planted.sample_shifts - planted.sample_shifts.mean(), atol=0.06)


def test_quantile_worked_example_with_a_tie():
    result = normalize(small_matrix([[5, 4], [2, 1], [3, 4], [4, 2]]), method="quantile")
    assert_allclose(result.values, [[4.5, 4.25], [1.5, 1.5], [2.5, 4.25], [4, 2.5]])


def test_quantile_worked_example_with_gaps():
    result = normalize(small_matrix([[1, 7, N], [2, N, 4], [6, 1, N]]), method="quantile")
    assert_allclose(result.values * 3, [[6, 17, N], [10, N, 10], [17, 6, N]])


@pytest.mark.slow
def test_quantile_agrees_with_limma(tmp_path):
    need_r()
    values = study().matrix.values.round(1)
    np.savetxt(tmp_path / "in", values)
    code = "write(t(sprintf('%.15g', limma::normalizeQuantiles(as.matrix(read.table('in', na.strings='nan'))))), 'out')"
    subprocess.run(["Rscript", "-e", code], cwd=tmp_path, check=True)
    expected = np.genfromtxt(tmp_path / "out").reshape(values.shape, order="F")
    assert_allclose(normalize(small_matrix(values), method="quantile").values, expected, atol=1e-10)


def test_loess_removes_a_planted_curve_through_gaps_and_keeps_real_changes():
    rng = np.random.default_rng(2)
    level = rng.uniform(16, 26, (3000, 1))
    clean = level + rng.normal(0, 0.1, (3000, 4))
    clean[:150, 2:] += 2
    bias = np.array([1, -1, 0.5, -0.5]) * (0.5 + ((level - 21) / 5) ** 2)
    matrix = small_matrix(punch_gaps(clean + bias, 0.15, rng))

    def error(method):
        errors = normalize(matrix, method=method).values - clean
        return np.nanmean(np.abs(errors - mean_observed(errors)[:, None]))  # a row's own level enters no ratio

    assert error("loess") < 0.03
    assert error("median") > 0.15
    values = normalize(matrix, method="loess").values[:150]
    assert np.nanmean(values[:, 2] - values[:, 0]) == pytest.approx(2, abs=0.1)


def test_loess_only_shifts_a_tiny_table():
    result = normalize(small_matrix([[1, 3], [2, 4], [3, 9], [7, N]]), method="loess")
    assert_allclose(result.values, [[2, 2], [3, 3], [4, 8], [8, N]])
    assert result.messages[-1].level == "warning"


def test_loess_refuses_a_sample_with_nothing_in_common():
    with pytest.raises(InputError, match='"s2" has none in common'):
        normalize(small_matrix([[1, 2, N], [N, N, 3]]), method="loess")


def spiked():
    proteins = ["sp|P02769|ALBU_BOVIN", "sp|P02769|ALBU_BOVIN", "X;Y", "Z"]
    matrix = small_matrix([[29, N, 31], [19, 20, 21], [5, 5, N], [N, N, 9]], proteins=proteins)
    return replace(matrix, features=matrix.features.assign(gene=["ALB", "ALB", "", ""]))


@pytest.mark.parametrize("name", ["sp|P02769|ALBU_BOVIN", "P02769", "ALBU_BOVIN", "ALB", "f1"])
def test_a_gap_in_the_standards_moves_no_sample(name):
    result = normalize(spiked(), method="standards", proteins=[name])
    assert_allclose(result.values, [[30, N, 30], [20, 20, 20], [6, 5, N], [N, N, 8]])


@pytest.mark.parametrize(
    ("proteins", "message"),
    [
        (["ALB", "P02796"], '"P02796" is no protein.*closest is "P02769"'),
        ([""], "is no protein"),
        (["Y"], 'has a value in "s2"'),
        (["Y", "Z"], 'seen in "s2" are not seen in the other samples'),
    ],
)
def test_unusable_standards_are_refused(proteins, message):
    with pytest.raises(InputError, match=message):
        normalize(spiked(), method="standards", proteins=proteins)
