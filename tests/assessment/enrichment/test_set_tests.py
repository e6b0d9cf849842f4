import subprocess

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.stats import fisher_exact, mannwhitneyu

from pepweave.assessment.enrichment.residuals import Residuals
from pepweave.assessment.enrichment.set_tests import over_representation, rank_test
from tests.helpers import need_r

SCORES = np.random.default_rng(0).normal(size=60).round(1) + (np.arange(60) < 12)
FIRST = csr_array((np.arange(60) < 12)[None].astype(float))


def rank_p(correlation, df):
    return rank_test(FIRST, SCORES, correlation=np.array([correlation]), df=np.array([df]))["p_value"].item()


def test_over_representation_is_fishers_test():
    row = over_representation(FIRST, np.isin(np.arange(60), [0, 1, 2, 3, 4, 20, 30])).iloc[0]
    assert row["p_value"] == pytest.approx(fisher_exact([[5, 7], [2, 46]], alternative="greater").pvalue)
    assert row["fold_enrichment"] == pytest.approx(5 / 1.4)


def test_without_correlation_it_is_the_plain_rank_sum_test():
    assert rank_p(0, np.inf) == pytest.approx(mannwhitneyu(SCORES[:12], SCORES[12:], method="asymptotic").pvalue)


def test_the_correlation_is_the_mean_over_pairs_of_residuals():
    rng = np.random.default_rng(1)
    values = rng.normal(size=(60, 8)) + rng.normal(size=8)
    groups = values[:12].reshape(12, 2, 4)
    pairs = np.corrcoef((groups - groups.mean(axis=2, keepdims=True)).reshape(12, 8))[np.triu_indices(12, 1)]
    correlation, df = Residuals.of(values, np.repeat(np.eye(2), 4, axis=0)).of_sets(FIRST)
    assert (correlation.item(), df.item()) == pytest.approx((pairs.mean(), 6))


@pytest.mark.slow
@pytest.mark.parametrize(("correlation", "df"), [(0.05, 4), (0.4, 20)])
def test_the_rank_test_agrees_with_limma(correlation, df):
    need_r()
    call = f"limma::rankSumTestWithCorrelation(1:12, c({','.join(map(str, SCORES))}), {correlation}, {df})"
    said = subprocess.run(
        ["Rscript", "-e", f"cat(format(2 * min({call}), digits=15))"], capture_output=True, check=True
    )
    assert rank_p(correlation, df) == pytest.approx(float(said.stdout), rel=1e-8)
