import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import ttest_ind
from sklearn.impute import KNNImputer

from pepweave.arrays import mean_observed
from pepweave.errors import InputError
from pepweave.preprocessing.imputation import GAP_MODELS, METHODS, impute, knn, random_forest
from pepweave.preprocessing.normalization import normalize
from pepweave.simulate.label_free import simulate_study
from tests.helpers import small_matrix

N = np.nan
GENERAL = [name for name in METHODS if name != "temporal"]  # that one has its own tests
FILLING = [name for name in GENERAL if name != "none"]


def study(**options):
    return simulate_study(np.random.default_rng(3), **{"shift_sd": 0, "mean_peptides": 1} | options)


def seen_rows(**options):
    matrix = study(**options).matrix
    return matrix.take_features(matrix.observed.any(axis=1))


def run(matrix, method, seed=1):
    options = {"trees": 8, "max_iterations": 2} if method == "random_forest" else {}
    return impute(matrix, method=method, groups=["condition"], seed=seed, **options)


@pytest.mark.parametrize("method", FILLING)
def test_only_gaps_change_and_they_stay_unobserved(method):
    matrix = seen_rows(proteins=150)
    result = run(matrix, method)
    assert np.isfinite(result.values).all()
    assert_array_equal(result.observed, matrix.observed)
    assert_array_equal(np.where(result.observed, result.values, N), matrix.values)


@pytest.mark.parametrize("method", GENERAL)
def test_a_complete_table_is_unchanged(method):
    matrix = seen_rows(proteins=20, missing=0)
    assert_array_equal(run(matrix, method).values, matrix.values)


@pytest.mark.parametrize("method", FILLING)
def test_order_does_not_matter(method):
    matrix, rng = normalize(seen_rows(proteins=100), method="quantile"), np.random.default_rng(0)
    rows, columns = map(rng.permutation, matrix.values.shape)
    shuffled = run(matrix.take_features(rows).take_samples(columns), method)
    assert_allclose(shuffled.values, run(matrix, method).values[np.ix_(rows, columns)], atol=1e-9)


@pytest.mark.parametrize("method", ["normal", "downshift", "random_forest"])
def test_another_seed_gives_other_values(method):
    matrix = seen_rows(proteins=60)
    assert not np.allclose(run(matrix, method, seed=1).values, run(matrix, method, seed=2).values)


@pytest.mark.parametrize("method", ["normal", "knn", "random_forest"])
def test_values_hidden_at_random_are_recovered(method):
    matrix = seen_rows(missing=0, outliers=0)
    hidden = np.random.default_rng(1).random(matrix.values.shape) < 0.08
    errors = (run(matrix.with_values(np.where(hidden, N, matrix.values)), method).values - matrix.values)[hidden]
    assert abs(errors.mean()) < 0.08
    assert errors.std() < 0.3 * matrix.values.std()


@pytest.mark.parametrize("method", ["downshift", "min"])
def test_censored_values_are_put_at_the_low_end(method):
    matrix = seen_rows(missing=0)
    hidden = matrix.values < np.quantile(matrix.values, 0.1)
    guesses = run(matrix.with_values(np.where(hidden, N, matrix.values)), method).values[hidden]
    assert matrix.values.min() < np.median(guesses) < np.quantile(matrix.values, 0.11)


@pytest.mark.parametrize("method", FILLING)
def test_a_few_gaps_invent_few_changes(method):
    values = run(seen_rows(proteins=2000, changed=0, missing=0.03), method).values
    assert np.mean(ttest_ind(values[:, :4], values[:, 4:], axis=1).pvalue < 0.05) < 0.07


def test_bergs_model_worked_example():
    rows = [[10, 12, 10, 14], [11, 15, 12, 20], [12, 18, 13, 15], [13, N, N, N], [N, 17, 0, 30]]
    model = GAP_MODELS["normal"](small_matrix(rows, condition="aabb"), groups=["condition"])
    fence = 11.75 - 1.5 * (15.5 - 11.75)
    assert_allclose(model.mean, [13, fence, fence, 17])
    assert_allclose(model.sd, np.full(4, 4 / np.sqrt(2)))


def test_bergs_spread_falls_back_to_rows_complete_in_the_condition():
    matrix = small_matrix([[10, 12, N, 14], [11, N, 12, 20]], condition="aabb")
    assert_allclose(GAP_MODELS["normal"](matrix, groups=["condition"]).sd, np.array([8, 2]) / np.sqrt(2))
    assert any("complete in each condition" in message.text for message in run(matrix, "normal").messages)


@pytest.mark.parametrize(
    ("method", "values", "condition", "message"),
    [
        ("normal", [[1, N, 1, 2], [N, 1, 1, 2]], "aabb", 'no row has a value in all of "s0", "s1"'),
        ("normal", [[1, 2, 3], [1, 2, N]], "aab", '"s2" is the only sample'),
        ("downshift", [[1, 2], [2, N]], "ab", 'fewer in "s1"'),
        ("knn", [[1, N], [2, N]], "ab", 'fewer in "s1"'),
        ("random_forest", [[1], [N]], "a", "two samples"),
    ],
)
def test_too_little_to_learn_from(method, values, condition, message):
    with pytest.raises(InputError, match=message):
        run(small_matrix(values, condition=condition), method)


def test_downshift_worked_example():
    model = GAP_MODELS["downshift"](small_matrix([[18, N], [20, 9], [22, 10], [N, 11]]), shift=2, width=0.5)
    assert_allclose([model.mean, model.sd], [[8, 16], [0.5, 1]])


@pytest.mark.parametrize(("method", "options"), [("normal", {"groups": ["condition"]}), ("downshift", {})])
def test_draws_follow_the_gap_model(method, options):
    matrix = seen_rows(proteins=5000)
    model = GAP_MODELS[method](matrix, **options)
    scores = (run(matrix, method).values[~matrix.observed] - model.mean) / model.sd
    assert_allclose([scores.mean(), scores.std()], [0, 1], atol=0.05)


@pytest.mark.parametrize(("scope", "expected"), [("feature", [5, 7]), ("sample", [3, 1]), ("global", [1, 1])])
def test_min(scope, expected):
    matrix = small_matrix([[5, N], [N, 7], [1, 3]])
    assert impute(matrix, method="min", scope=scope).values[~matrix.observed].tolist() == expected


@pytest.mark.parametrize("candidates", [1, 40])
def test_knn_agrees_with_scikit_learn(candidates, monkeypatch):
    monkeypatch.setattr(knn, "BLOCK_CELLS", 20_000)
    monkeypatch.setattr(knn, "CANDIDATES_PER_NEIGHBOR", candidates)
    matrix = seen_rows(missing=0.3)
    expected = KNNImputer(n_neighbors=4).fit_transform(matrix.values)
    assert_allclose(impute(matrix, method="knn", neighbors=4).values, expected, atol=1e-10)


def test_knn_leaves_a_gap_that_no_row_can_inform():
    result = impute(small_matrix([[1, 2, N], [3, N, N], [N, N, 5]]), method="knn")
    assert_allclose(result.values, [[1, 2, N], [3, 2, N], [N, N, 5]])
    assert "4 gaps stay open" in result.messages[-1].text


def test_forest_returns_the_pass_before_the_change_grows(monkeypatch):
    guesses = iter([10.0, 12.0, 12.5, 14.0, 14.1])
    monkeypatch.setattr(random_forest, "_one_pass", lambda values, gaps, *_: np.where(gaps, next(guesses), values))
    result = impute(small_matrix([[100, 1], [100, N]]), method="random_forest", seed=1)
    assert result.values[1, 1] == 12.5
    assert "after 3 pass" in result.messages[-1].text


def test_iterating_the_forest_improves_on_one_pass():
    matrix = seen_rows(proteins=300, missing=0)
    hidden = np.random.default_rng(1).random(matrix.values.shape) < 0.3
    gappy = matrix.with_values(np.where(hidden, N, matrix.values))

    def error(passes):
        result = impute(gappy, method="random_forest", seed=1, trees=10, max_iterations=passes)
        return mean_observed((result.values - matrix.values)[hidden] ** 2)

    assert error(5) < 0.8 * error(1)
