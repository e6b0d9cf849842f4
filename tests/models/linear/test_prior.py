import numpy as np
import pytest
from numpy.testing import assert_allclose

from pepweave.models.linear.prior import Prior, fit_prior, moderate


def draw(scale=0.1, prior_df=6, n_rows=20_000):
    rng = np.random.default_rng(0)
    df = rng.integers(2, 10, n_rows).astype(float)
    return scale * rng.f(df, prior_df), df


@pytest.mark.parametrize("robust", [False, True])
def test_a_planted_prior_is_found(robust):
    prior = fit_prior(*draw(), robust=robust)
    assert np.median(prior.df) == pytest.approx(6, rel=0.1)
    assert prior.variance == pytest.approx(0.1, rel=0.03)


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize("given", [["intensity"], ["count"], ["intensity", "count"]])
def test_planted_trends_are_found(given, robust):
    rng = np.random.default_rng(1)
    covariates = {"intensity": rng.uniform(15, 25, 20_000), "count": np.minimum(rng.geometric(0.4, 20_000), 8)}
    parts = {"intensity": np.exp((20 - covariates["intensity"]) / 4), "count": 0.05 + 0.2 / covariates["count"]}
    scale = np.prod([parts[name] for name in given], axis=0)
    prior = fit_prior(*draw(scale), robust=robust, **{name: covariates[name] for name in given})
    assert_allclose(prior.variance, scale, rtol=0.12)
    assert np.median(prior.df) == pytest.approx(6, rel=0.12)


def test_the_robust_prior_resists_outliers_and_spares_them():
    variance, df = draw(prior_df=12)
    variance[:200] *= 1000
    robust = fit_prior(variance, df, robust=True)
    assert 1.5 * fit_prior(variance, df).df < np.median(robust.df) < 12
    assert np.median(robust.df[:200]) < 1


def test_moderation_by_hand():
    variance, df = np.array([1, 4, np.nan]), np.array([2.0, 6, 0])
    assert_allclose(moderate(variance, df, Prior(2, 2)), [[1.5, 3.5, 2], [4, 8, 2]])
    assert_allclose(moderate(variance, df, Prior(np.inf, 2)), [[2, 2, 2], [np.inf] * 3])
    assert_allclose(moderate(variance, df, Prior(0, np.nan)), [variance, df])


def test_equal_variances_are_pooled():
    variance, df = np.full(5, 0.3), np.full(5, 4.0)
    prior = fit_prior(variance, df)
    assert prior.df == np.inf
    assert_allclose(moderate(variance, df, prior), [variance, [20] * 5])


def test_fractional_df_give_nearly_the_same_prior():
    variance, df = draw()
    assert fit_prior(variance, df + 1e-9).df == pytest.approx(fit_prior(variance, df).df)


@pytest.mark.parametrize("robust", [False, True])
def test_constant_covariates_change_nothing(robust):
    variance, df = draw(n_rows=300)
    flat = fit_prior(variance, df, intensity=np.full(300, 20.1), count=np.ones(300), robust=robust)
    assert flat.variance == fit_prior(variance, df, robust=robust).variance


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize("n_rows", [2, 3, 4, 5, 6, 7, 12, 31, 60])
@pytest.mark.parametrize("zeros", [0, 0.2, 0.7])
def test_few_rows_and_zero_variances_give_usable_posteriors(n_rows, zeros, robust):
    variance, df = draw(n_rows=n_rows)
    variance[: int(zeros * n_rows)] = 0
    variance, df = np.r_[variance, np.nan], np.r_[df, 0]
    rng = np.random.default_rng(2)
    intensity, count = np.r_[rng.normal(20, 2, n_rows), np.nan], rng.integers(0, 5, n_rows + 1)
    for given in ({}, {"intensity": intensity}, {"intensity": intensity, "count": count}):
        found = np.array(moderate(variance, df, fit_prior(variance, df, robust=robust, **given)))
        assert (np.isfinite(found) & (found > 0)).all()


@pytest.mark.parametrize("variance", [[], [0.5], [np.nan, 0.5], [0, 0, 0]])
def test_with_nothing_to_learn_from_rows_keep_their_own_variance(variance):
    variance = np.array(variance, float)
    df = np.where(np.isnan(variance), 0, 3.0)
    assert_allclose(moderate(variance, df, fit_prior(variance, df, robust=True)), [variance, df])
