import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pepweave import prepare
from pepweave.analyses.timecourse.plan import REGRESSION_TABLES
from pepweave.errors import InputError
from pepweave.io.storage.matrices import read_matrix, write_matrix
from pepweave.matrix import Matrix
from pepweave.preprocessing.normalization import normalize
from pepweave.preprocessing.normalization.regression_line import LineFit
from pepweave.simulate.time_course import simulate_time_course


def course(seed=0, **options):
    return simulate_time_course(np.random.default_rng(seed), **{"proteins": 150} | options)


def run(matrix, **options):
    series = {row.sample: (float(row.time), row.replicate, "") for row in matrix.samples.itertuples()}
    return normalize(matrix, method="regression", series=series, **options)


def worst_error(result, shifts):
    """The largest relative error of a run's factor, up to a common factor."""
    errors = np.log2(result.workings["slopes"].set_index("sample")["slope"][result.sample_names].to_numpy()) - shifts
    return 2 ** np.abs(errors - errors.mean()).max() - 1


def exact(places, factors):
    """Runs that differ only by their factors, and their series. A place of None is outside the series."""
    names = [f"s{number}" for number in range(len(places))]
    features = pd.DataFrame({"feature": [f"f{number}" for number in range(60)], "protein": "A"})
    matrix = Matrix.of(np.linspace(15, 25, 60)[:, None] + np.log2(factors), features, pd.DataFrame({"sample": names}))
    return matrix, {name: place for name, place in zip(names, places, strict=True) if place}


SQUARE = [(0, "x", ""), (1, "x", ""), (0, "y", ""), (1, "y", "")]


@pytest.mark.parametrize("scale", ["log", "linear"])
def test_a_worked_example(scale):
    matrix, series = exact(SQUARE, [1, 2, 4, 2])
    workings = normalize(matrix, method="regression", series=series, scale=scale).workings
    assert_allclose(workings["slopes"]["slope"], [1, 2, 4, 2])
    # Within blocks the slopes are 1, 2, 1, 0.5; across them 1, 1, 4, 4; then all are 1.
    assert_allclose(workings["convergence"]["D"], [1.5, 6, 1.5, 6, 0, 0], atol=1e-9)


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("reference", ["blocks", "single"])
def test_planted_factors_are_recovered_within_two_percent(seed, reference):
    planted = course(seed, proteins=2000)
    result = run(planted.matrix, reference=reference)
    assert worst_error(result, planted.run_shifts) < 0.02
    assert [message.level for message in result.messages] == ["info"]
    assert_array_equal(result.observed, planted.matrix.observed)


def test_level_runs_stay_level():
    matrix = course(proteins=2000, changed=0, shift_sd=0).matrix
    assert worst_error(run(matrix), 0) < 0.02


@pytest.mark.parametrize("scale", ["log", "linear"])
def test_the_slope_is_symmetric_and_ignores_noise_and_outliers(scale):
    rng = np.random.default_rng(1)
    x, y = rng.normal(20, 1, 40_000) + rng.normal(0, 0.36, (2, 40_000)) + [[0], [1.5]]
    y[:2000] += 3
    line = LineFit(0.1, 0.95, 2, scale)
    assert line.log_slope(x, y) == pytest.approx(1.5, abs=0.02)
    assert line.log_slope(y, x) == pytest.approx(-line.log_slope(x, y), abs=1e-6)


def test_features_beyond_the_thresholds_have_no_say():
    x = np.linspace(10, 30, 100)
    assert LineFit(0.65, 0.95, 2, "log").log_slope(x, x + (x > 22)) == pytest.approx(1)


def test_the_quietest_time_and_block_are_the_references():
    matrix = course(changed=0).matrix
    noise = 0.4 * (matrix.samples["time"] != "4").to_numpy() + 0.4 * (matrix.samples["replicate"] != "b3").to_numpy()
    matrix = matrix.with_values(matrix.values + np.random.default_rng(2).normal(0, noise, matrix.values.shape))
    workings = run(matrix).workings
    assert workings["slopes"].query("sample == reference")["sample"].tolist() == ["t4_b3"]
    values = pd.DataFrame(matrix.values, columns=matrix.sample_names)
    table = workings["reference_correlations"]
    assert_allclose(
        table["correlation"], [values[r.sample].corr(values[f"t4_{r.replicate}"]) for r in table.itertuples()]
    )


@pytest.mark.parametrize(
    "places",
    [
        pytest.param([(time, "x", "") for time in range(4)], id="one replicate"),
        pytest.param([(time, f"r{r}", "") for r in range(4) for time in range(4) if time != r], id="absent times"),
        pytest.param([(time, f"r{r}", "") for r in range(5) for time in (r, r + 1)], id="staggered"),
        pytest.param(SQUARE * 2, id="shared cells"),
        pytest.param([(time, r, group) for group in "ab" for r in "xy" for time in range(3)], id="groups"),
        pytest.param([*SQUARE, (5, "x", "b"), (6, "x", "b")], id="groups with no common time"),
        pytest.param([None, *SQUARE, None], id="outside the series"),
    ],
)
def test_any_design_ends_on_one_level(places, tmp_path):
    matrix, series = exact(places, np.random.default_rng(3).uniform(0.3, 3, len(places)))
    result = normalize(matrix, method="regression", series=series)
    assert np.ptp(result.values, axis=1).max() < 1e-9
    assert [message.level for message in result.messages] == ["info"]
    write_matrix(result, tmp_path / "matrix")
    assert len(read_matrix(tmp_path / "matrix").workings["slopes"]) == len(places)


def test_without_convergence_a_single_reference_is_used():
    matrix = course().matrix
    result, single = run(matrix, max_rounds=1), run(matrix, reference="single")
    assert_array_equal(result.values, single.values)
    assert result.messages[0].level == "warning"
    assert "did not converge" in result.messages[0].text
    assert set(result.workings) == set(single.workings) == set(REGRESSION_TABLES)
    assert len(result.workings["convergence"]) == 2


def test_lowess_removes_a_bias_that_depends_on_intensity():
    matrix = course(proteins=400, times=(0, 1, 2), blocks=2, changed=0, missing=0.1).matrix
    level = np.nan_to_num(matrix.values[:, 0], nan=21) - 21
    matrix.values[:, 4] += 0.2 * (matrix.values[:, 4] - 21)

    def trend(result):
        return pd.Series(result.values[:, 4] - result.values[:, 5]).cov(pd.Series(level)) / level.var()

    assert trend(run(matrix)) > 0.15
    assert abs(trend(run(matrix, fit="lowess"))) < 0.02


def test_little_overlap_is_warned_of_and_none_is_refused():
    matrix, series = exact(SQUARE, [1, 2, 4, 2])
    matrix.values[5:, 3] = np.nan
    assert '"s3"' in normalize(matrix, method="regression", series=series).messages[-1].text
    matrix.values[:, 3] = np.nan
    with pytest.raises(InputError, match='"s3" has none in common'):
        normalize(matrix, method="regression", series=series)


def test_it_stops_once_both_d_are_below_the_tolerance_times_the_runs():
    matrix = course().matrix
    per_run = run(matrix).workings["convergence"].query("round == 1")["D"].max() / len(matrix.samples)
    loose, strict = (run(matrix, tolerance=share * per_run).workings["convergence"] for share in (1.01, 0.99))
    assert loose["round"].max() == 1 < strict["round"].max()


def test_crossed_thresholds_are_refused():
    with pytest.raises(InputError, match="lower_quantile"):
        run(course().matrix, lower_quantile=0.9, upper_quantile=0.5)


def test_order_does_not_matter():
    matrix = course().matrix
    rows, columns = map(np.random.default_rng(4).permutation, matrix.values.shape)
    assert_allclose(run(matrix.take_features(rows).take_samples(columns)).values, run(matrix).values[rows][:, columns])


def test_the_plan_hands_over_the_series_and_the_same_defaults():
    matrix = course().matrix
    steps = prepare(matrix, type="timecourse", normalization="regression").steps
    assert_allclose(steps["normalized"].values, run(steps["filtered"]).values)
    assert set(steps["imputed"].workings) >= set(REGRESSION_TABLES)
