import numpy as np
import pytest

from pepweave.arrays import mean_observed
from pepweave.preprocessing.normalization import normalize
from pepweave.simulate.label_free import simulate_study
from tests.helpers import small_matrix


def error_between_conditions(study, **settings):
    left = study.sample_shifts + mean_observed(normalize(study.matrix, **settings).values - study.matrix.values, axis=0)
    return left[len(left) // 2 :].mean() - left[: len(left) // 2].mean()


def test_a_worked_example_lands_on_the_unchanged_majority():
    values = np.arange(50.0)[:, None] + [0, 1, 3]
    values[30:, 2] += np.linspace(1, 3, 20)
    done = normalize(small_matrix(values), method="mode").values
    np.testing.assert_allclose(np.ptp(done[:30], axis=1), 0, atol=1e-6)
    assert done.mean() == pytest.approx(values.mean())


@pytest.mark.parametrize("replicates", [4, 40])
def test_a_third_of_the_proteins_moving_one_way_misleads_the_median_and_not_the_mode(replicates):
    study = simulate_study(np.random.default_rng(0), proteins=1500, replicates=replicates, changed=1 / 3, share_up=1)
    assert abs(error_between_conditions(study, method="mode")) < 0.04
    assert abs(error_between_conditions(study, method="median", basis="ratios")) > 0.08


def test_differences_between_subjects_do_not_blur_the_mode():
    options = {"proteins": 1500, "replicates": 20, "paired": True, "changed": 1 / 3, "share_up": 1}
    study = simulate_study(np.random.default_rng(0), **options)
    covariates = {"terms": [["subject"]], "numeric": []}
    assert abs(error_between_conditions(study, method="mode", covariates=covariates)) < 0.02


def test_without_an_effect_it_removes_the_planted_shifts():
    study = simulate_study(np.random.default_rng(1), proteins=1500, changed=0)
    left = study.sample_shifts + mean_observed(normalize(study.matrix, method="mode").values - study.matrix.values, 0)
    assert left.std() < 0.03 < 0.2 < study.sample_shifts.std()


def test_with_few_features_it_falls_back_to_the_median_and_says_so():
    done = normalize(small_matrix([[1, 2], [2, 3], [5, 9]]), method="mode")
    assert done.values[0, 0] == pytest.approx(done.values[0, 1])
    assert "too few" in done.messages[0].text
