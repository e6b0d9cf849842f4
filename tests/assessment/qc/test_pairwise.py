import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from pepweave.assessment.qc.pairwise import correlations
from pepweave.assessment.qc.pca import principal_components
from pepweave.simulate.label_free import punch_gaps, simulate_study


def test_correlations_equal_those_of_pandas_across_blocks_and_far_from_zero():
    rng = np.random.default_rng(1)
    values = punch_gaps(rng.normal(size=(9000, 1)) + rng.normal(size=(9000, 5)), 0.3, rng)
    ours, shared = correlations(values + 1e6)
    assert_allclose(ours, pd.DataFrame(values).corr(), atol=1e-9)
    assert shared[0, 1] == (~np.isnan(values[:, :2])).all(axis=1).sum()


def test_a_constant_empty_or_barely_shared_sample_has_no_correlation():
    nan = np.nan
    values = np.array([[1, 0.1, nan, 1], [2, 0.1, nan, 5], [4, 0.1, nan, nan], [nan, 7, nan, nan]])
    assert_allclose(correlations(values)[0][0], [1, nan, nan, nan])


def test_unrelated_samples_do_not_correlate():
    rng = np.random.default_rng(2)
    values = np.where(rng.random((5000, 6)) < 0.3, np.nan, rng.normal(20, 2, (5000, 6)))
    assert np.abs(correlations(values)[0] - np.eye(6)).max() < 0.07


def test_pca_without_gaps_equals_the_singular_value_decomposition():
    values = np.random.default_rng(3).normal(20, 1, (300, 7))
    _, singular, axes = np.linalg.svd(values - values.mean(axis=1, keepdims=True), full_matrices=False)
    scores, shares = principal_components(values)
    assert_allclose(np.abs(scores), np.abs(axes.T * singular)[:, :5], atol=1e-9)
    assert_allclose(shares, (singular**2 / (singular**2).sum())[:5])


def test_pca_with_gaps_finds_the_planted_groups_as_the_complete_data_do():
    study = simulate_study(np.random.default_rng(4), changed=0.3, shift_sd=0, missing=0.3)
    scores, shares = principal_components(study.matrix.values)
    complete, complete_shares = principal_components(study.complete)
    assert abs(np.corrcoef(scores[:, 0], complete[:, 0])[0, 1]) > 0.99
    assert abs(shares[0] - complete_shares[0]) < 0.05


def test_a_sample_with_many_gaps_does_not_become_a_component():
    rng = np.random.default_rng(5)
    values = rng.normal(20, 2, (4000, 1)) + rng.normal(0, 0.3, (4000, 8))
    values[values[:, 0] < 20, 0] = np.nan
    assert principal_components(values)[1][0] < 1.2 / 7


def test_pca_does_not_depend_on_the_order_of_rows_or_columns():
    rng = np.random.default_rng(6)
    values = simulate_study(rng, proteins=80).matrix.values
    order = rng.permutation(8)
    shuffled = rng.permutation(values)[:, order]
    assert_allclose(principal_components(shuffled)[0], principal_components(values)[0][order], atol=1e-8)


def test_pca_places_no_empty_sample_and_finds_nothing_in_identical_ones():
    scores, shares = principal_components(np.array([[1, 3, np.nan], [2, 2, np.nan]]))
    assert_allclose(scores, [[1], [-1], [np.nan]])
    assert_allclose(shares, [1])
    assert principal_components(np.full((5, 3), 20.1))[0].shape == (3, 0)
    assert principal_components(np.ones((5, 1)))[0].shape == (1, 0)
