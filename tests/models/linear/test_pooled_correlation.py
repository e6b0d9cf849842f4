import numpy as np
import pytest

from pepweave.models.linear.correlation import consensus_correlation, pooled_correlation

BLOCK = np.repeat(np.arange(6), 2)
DESIGN = np.column_stack([np.ones(12), BLOCK >= 3])


@pytest.mark.parametrize("true", [0.0, 0.5, 0.9])
def test_it_recovers_the_correlation_from_few_blocks_better_than_the_consensus(true):
    rng = np.random.default_rng(0)
    values = np.sqrt(true) * rng.normal(size=(5000, 6))[:, BLOCK] + np.sqrt(1 - true) * rng.normal(size=(5000, 12))
    values *= rng.lognormal(size=(5000, 1))
    pooled, consensus = (estimate(values, DESIGN, BLOCK) for estimate in (pooled_correlation, consensus_correlation))
    assert pooled == pytest.approx(true, abs=0.02)
    assert abs(pooled - true) < abs(consensus - true)


def test_blocks_that_the_design_holds_have_no_correlation():
    assert np.isnan(pooled_correlation(np.random.default_rng(0).normal(size=(9, 12)), np.eye(6)[BLOCK], BLOCK))
