import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pepweave.matrix import Matrix
from pepweave.preprocessing.imputation import impute
from pepweave.simulate.time_course import simulate_time_course

N = np.nan
TIMES = (0, 1, 4, 5, 8, 18)


def fill(intensities, places, **options):
    """One feature's filled intensities. A place is a time, a replicate and a group, or None outside the series."""
    names = [f"s{number}" for number in range(len(places))]
    features = pd.DataFrame({"feature": ["a"], "protein": ["A"]})
    matrix = Matrix.of(np.log2([intensities]), features, pd.DataFrame({"sample": names}))
    series = {name: place for name, place in zip(names, places, strict=True) if place}
    return np.exp2(impute(matrix, method="temporal", series=series, **options).values[0])


def fill_rows(rows, times=TIMES, **options):
    places = [(time, f"r{row}", "") for row in range(len(rows)) for time in times]
    return fill(np.ravel(rows), places, **options).reshape(len(rows), -1)


def run(matrix):
    series = {row.sample: (float(row.time), row.replicate, "") for row in matrix.samples.itertuples()}
    return impute(matrix, method="temporal", series=series)


@pytest.mark.parametrize(
    ("given", "by_time", "by_average"),
    [
        pytest.param([10, N, 50, 60, 70, 80], [20], [30], id="one gap"),
        pytest.param([10, 20, N, N, 90, 80], [50, 60], [55, 55], id="gaps in a row"),
        pytest.param([N, N, 50, 60, 70, 80], [50, 50], [50, 50], id="start"),
        pytest.param([10, 20, 50, 60, N, N], [60, 60], [60, 60], id="end"),
    ],
)
def test_the_four_cases(given, by_time, by_average):
    assert_allclose(fill_rows([given])[0, np.isnan(given)], by_time)
    assert_allclose(fill_rows([given], interpolation="average")[0, np.isnan(given)], by_average)


@pytest.mark.parametrize(("seen", "left"), [(7, 0), (6, 4)])
def test_two_thirds_are_rounded_up(seen, left):
    assert np.isnan(fill_rows([[5] * seen + [N] * (10 - seen)], times=range(10))).sum() == left


@pytest.mark.parametrize(
    ("others", "options", "expected"),
    [
        ([100, 110, 130, 900], {}, 110),  # 120 with the outlier
        ([100, 110, 130, 900], {"cluster_radius": 4}, 120),
        ([100, 140, N, N], {}, 120),
        ([10, 100, 1000, 10000], {}, N),
        ([1, 100, 110, 10000], {}, N),
        ([100, N, N, N], {}, N),  # interpolated values are no evidence
        ([100, N, N, N], {"min_cluster": 1}, 100),
    ],
)
def test_a_sparse_series_takes_the_median_of_a_cluster(others, options, expected):
    rows = [[7, N, N], *([100, value, 100] for value in others)]
    assert_allclose(fill_rows(rows, times=(0, 1, 2), **options)[0], [7, expected, 100])


def test_groups_lend_nothing():
    places = [(0, replicate, group) for group in "ab" for replicate in "xyz"]
    assert_allclose(fill([10, 12, N, N, N, N], places), [10, 12, 11, N, N, N])


def test_shared_cells_absent_times_and_other_samples():
    places = [*((time, "x", "") for time in (0, 0, 0, 1, 4, 5, 8)), (18, "y", ""), None]
    assert_allclose(fill([5, 15, N, N, 50, 60, 70, 1, N], places), [5, 15, 10, 20, 50, 60, 70, 1, N])


@pytest.mark.parametrize("changed", [0, 1])
def test_hidden_values_are_recovered_and_stay_marked(changed):
    whole = simulate_time_course(np.random.default_rng(1), proteins=200, changed=changed, shift_sd=0, missing=0).matrix
    hidden = np.random.default_rng(2).random(whole.values.shape) < 0.25
    result = run(whole.with_values(np.where(hidden, N, whole.values)))
    assert_array_equal(result.observed, ~hidden)
    assert_array_equal(result.values[~hidden], whole.values[~hidden])
    errors = (result.values - whole.values)[hidden]
    assert np.isnan(errors).mean() < 0.03
    assert abs(np.nanmean(errors)) < 0.03
    assert np.nanmedian(np.abs(errors)) < 0.25


def test_order_does_not_matter():
    rng = np.random.default_rng(3)
    matrix = simulate_time_course(rng, proteins=40).matrix
    rows, columns = map(rng.permutation, matrix.values.shape)
    assert_allclose(run(matrix.take_features(rows).take_samples(columns)).values, run(matrix).values[rows][:, columns])
