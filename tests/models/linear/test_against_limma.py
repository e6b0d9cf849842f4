import numpy as np
import pytest

from pepweave.models.linear.correlation import row_correlations
from pepweave.models.linear.fit import fit_rows
from pepweave.models.linear.inference import f_statistic
from pepweave.models.linear.prior import fit_prior, moderate
from tests.helpers import need_r
from tests.reference.limma_cases import REAL_FITS, SIMULATED, ask_r, differences, real_case, simulated_case, stored_case

# Everything else must agree to 1e-8. docs/linear-models.md says where these differences come from.
LOOSER = {"q": 1e-4, "null_share": 1e-4, "correlation": 1e-3, "both": 1e-3}


def check(case, theirs, **looser):
    limits = LOOSER | looser
    found = differences(case, theirs)
    assert {name: size for name, size in found.items() if not size <= limits.get(name.split(".")[0], 1e-8)} == {}


@pytest.mark.parametrize("name", SIMULATED)
def test_simulated_designs_match_stored_results(name):
    # With 12 samples a few rows' likelihoods have two peaks, and among 240 rows each of them moves the consensus.
    check(*stored_case(name), correlation=1e-2)


@pytest.mark.parametrize("name", ["blocked", "blocked_weighted"])
def test_most_rows_have_limmas_correlation(name):
    case, theirs = stored_case(name)
    ours = row_correlations(case.values, case.design, case.block, weights=case.weights)
    assert np.quantile(np.abs(ours - theirs["row_correlation"]), 0.9) < 1e-3


def test_f_is_limmas_own_on_complete_rows():
    case, theirs = stored_case("factorial")
    fits = fit_rows(case.values, case.design, case.contrasts)
    variance, _ = moderate(fits.variance, fits.df, fit_prior(fits.variance, fits.df))
    complete = ~np.isnan(case.values).any(1)
    assert complete.sum() > 20
    f = f_statistic(fits.estimate, fits.unscaled, variance)
    np.testing.assert_allclose(f[complete], theirs["limma_f"][complete], rtol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "options"), REAL_FITS, ids=str)
def test_real_studies_match_r(name, options):
    need_r()
    case = real_case(name, **options)
    assert len(case.values) > 2000
    assert np.isnan(case.values).mean() > 0.05
    check(case, ask_r(case))


@pytest.mark.slow
def test_rows_that_share_one_variance_match_r():
    need_r()
    case = simulated_case("weighted")
    fits = fit_rows(case.values, case.design, case.contrasts, weights=case.weights)
    case.values = (case.values - fits.mean[:, None]) / np.sqrt(fits.variance)[:, None]
    case.values *= np.random.default_rng(0).uniform(0.9, 1.1, (len(case.values), 1))
    case.values += fits.mean[:, None]
    theirs = ask_r(case)
    assert np.isinf(theirs["plain.df"]).all()
    check(case, theirs)
