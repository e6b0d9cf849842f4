import numpy as np
import pytest

from pepweave.models.linear.correlation import consensus_correlation, row_correlations
from tests.reference.limma_cases import treatment_design

BLOCK = np.arange(24) // 3
DESIGN = treatment_design(np.arange(24) % 3)


def correlated(correlation, n_rows=2000):
    rng = np.random.default_rng(0)
    covariance = np.where(np.eye(24), 1, correlation * (BLOCK[:, None] == BLOCK))
    return rng.normal(size=(n_rows, 24)) @ np.linalg.cholesky(covariance).T


def test_balanced_blocks_give_the_analysis_of_variance_estimate():
    values = correlated(0.4, 200)
    cells = values.reshape(-1, 8, 3)
    between = 3 * cells.mean(2).var(1, ddof=1)
    within = cells.var(2, ddof=1).mean(1)
    expected = (between - within) / (between + 2 * within)
    np.testing.assert_allclose(row_correlations(values, np.ones((24, 1)), BLOCK), expected, atol=1e-6)


@pytest.mark.parametrize("planted", [-0.2, 0, 0.5, 0.9])
def test_a_planted_correlation_is_found(planted):
    values = correlated(planted)
    values[np.random.default_rng(1).random(values.shape) < 0.15] = np.nan
    assert consensus_correlation(values, DESIGN, BLOCK) == pytest.approx(planted, abs=0.04)


def test_no_estimate_without_information():
    values = correlated(0.5, 20)
    assert np.isnan(consensus_correlation(values, treatment_design(BLOCK), BLOCK))
    assert np.isnan(consensus_correlation(values, DESIGN, np.arange(24)))
    assert np.isnan(consensus_correlation(values, DESIGN, np.zeros(24, int)))
    assert np.isnan(consensus_correlation(values * np.nan, DESIGN, BLOCK))


def test_empty_constant_and_confounded_rows_are_left_out():
    values = correlated(0.5, 4)
    values[0], values[1] = np.nan, 20.1
    values[2, 6:] = np.nan
    found = row_correlations(values, treatment_design(BLOCK % 2), BLOCK)
    assert np.isnan(found).tolist() == [True, True, True, False]
