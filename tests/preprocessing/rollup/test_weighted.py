import numpy as np

from pepweave.preprocessing.rollup import roll_up
from pepweave.simulate.label_free import simulate_study
from tests.helpers import small_matrix

DESIGN = {"terms": [["condition"]], "numeric": []}


def error(study, **settings):
    """Of the difference between the conditions."""
    proteins = roll_up(study.matrix, **settings)
    change = proteins.values[:, 4:].mean(axis=1) - proteins.values[:, :4].mean(axis=1)
    return (change - study.truth["log2_fc"].to_numpy())[np.isfinite(change) & (proteins.features["n_features"] > 2)]


def test_parallel_features_give_their_common_profile_whatever_the_gaps():
    profile = np.array([0, 0.1, 1, 1.2])
    values = np.array([[18.0], [20], [25]]) + profile
    values[0, 0] = values[2, 3] = np.nan
    proteins = roll_up(small_matrix(values, proteins="PPP", condition="aabb"), method="weighted", design=DESIGN)
    np.testing.assert_allclose(proteins.values[0] - proteins.values[0, 0], profile, atol=1e-4)
    precision = proteins.layers["precision"][0]
    assert precision[1] > max(precision[0], precision[3])


def test_planted_changes_come_back_closer_than_with_maxlfq():
    noise = {"biological_sd": 0, "shift_sd": 0, "outliers": 0.02, "misidentified": 0.05}
    study = simulate_study(np.random.default_rng(0), proteins=3000, **noise)
    assert error(study, method="weighted", design=DESIGN).std() < error(study, method="maxlfq").std()


def test_features_that_respond_differently_in_each_batch_do_not_disturb_the_profile():
    study = simulate_study(np.random.default_rng(2), batches=2, batch_sd=1.5, biological_sd=0, shift_sd=0, missing=0.3)
    design = {"terms": [["condition"], ["batch"]]}
    shared, own = (error(study, method="weighted", design=design | {"batches": each}) for each in ([], ["batch"]))
    assert np.median(np.abs(own)) < 0.9 * np.median(np.abs(shared))


def test_without_an_effect_values_of_higher_precision_are_closer_to_the_truth():
    study = simulate_study(np.random.default_rng(1), proteins=2000, changed=0, biological_sd=0, shift_sd=0, missing=0)
    proteins = roll_up(study.matrix, method="weighted", design=DESIGN)
    errors = (proteins.values - proteins.values.mean(axis=1, keepdims=True)).ravel()
    precision = proteins.layers["precision"].ravel()
    for part in np.array_split(np.argsort(precision), 4):
        assert 0.6 < np.median(np.abs(errors[part]) * np.sqrt(precision[part])) / 0.6745 < 1.3
