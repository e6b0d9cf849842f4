import numpy as np
import pytest
from numpy.testing import assert_allclose

from pepweave.models.linear.correlation import consensus_correlation
from pepweave.models.linear.fit import fit_rows
from pepweave.models.linear.inference import (
    confidence_interval,
    f_p_values,
    f_statistic,
    t_p_values,
    threshold_p_values,
)
from pepweave.models.linear.prior import fit_prior, moderate
from tests.reference.limma_cases import treatment_design

DF = np.array([1, 10, np.inf, 0, np.nan])
CRITICAL = np.array([12.706205, 2.228139, 1.959964, 2, 2])
FIVE_PERCENT = [0.05, 0.05, 0.05, np.nan, np.nan]


def test_tabulated_critical_values():
    assert_allclose(t_p_values(-CRITICAL, DF), FIVE_PERCENT, rtol=1e-5)
    assert_allclose(f_p_values(CRITICAL**2, 1, DF), FIVE_PERCENT, rtol=1e-5)
    assert_allclose(threshold_p_values(CRITICAL, np.ones(5), DF, 0), FIVE_PERCENT, rtol=1e-5)
    low, high = confidence_interval(np.ones(5), np.full(5, 2), DF)
    assert_allclose([(1 - low) / 2, (high - 1) / 2], [[*CRITICAL[:3], np.nan, np.nan]] * 2, rtol=1e-6)


def test_f_is_the_analysis_of_variance_and_needs_every_contrast():
    values = np.array([[1, 3, 4, 6, 10, 12], [1, 3, 4, 6, np.nan, np.nan]])
    for contrasts in ([[0, 1, 0], [0, 0, 1]], [[0, 1, 0], [0, 0, 1], [0, 1, -1]]):
        fits = fit_rows(values, treatment_design([0, 0, 1, 1, 2, 2]), contrasts)
        assert_allclose(f_statistic(fits.estimate, fits.unscaled, fits.variance), [21, np.nan])


def null_p_values(layout, *, method="least_squares", correlation=None, **prior):
    """Moderated t and F tests of 20,000 rows x 12 samples with no effect and 15% gaps."""
    rng, sample = np.random.default_rng(0), np.arange(12)
    subject, options = sample // 2, {}
    noise = rng.normal(size=(20_000, 12)) + (layout != "plain") * rng.normal(size=(20_000, 6))[:, subject]
    values = rng.normal(20, 2, (20_000, 1)) + 0.3 * np.sqrt(4 / rng.chisquare(4, (20_000, 1))) * noise
    values[rng.random(values.shape) < 0.15] = np.nan
    design = treatment_design(sample % 2, subject) if layout == "paired" else treatment_design(sample % 3)
    if layout == "nested":
        design = treatment_design(sample // 4)
    if layout in ("blocked", "nested"):
        options = {"block": subject, "correlation": correlation or consensus_correlation(values, design, subject)}
    fits = fit_rows(
        values, design, np.eye(design.shape[1])[1 : 2 if layout == "paired" else 3], method=method, **options
    )
    intensity = fits.mean if prior.pop("trend", False) else None
    variance, df = moderate(fits.variance, fits.df, fit_prior(fits.variance, fits.df, intensity=intensity, **prior))
    t = t_p_values(fits.estimate[:, 0] / np.sqrt(variance * fits.unscaled[:, 0, 0]), df)
    f = f_p_values(f_statistic(fits.estimate, fits.unscaled, variance), fits.estimate.shape[1], df)
    return t[~np.isnan(t)], f[~np.isnan(f)]


@pytest.mark.parametrize("layout", ["plain", "paired", "blocked"])
@pytest.mark.parametrize("prior", [{}, {"trend": True, "robust": True}], ids=str)
def test_null_calibration(layout, prior):
    for p in null_p_values(layout, **prior):
        assert 0.04 < (p < 0.05).mean() < 0.06


def test_a_comparison_between_few_blocks_is_calibrated_only_with_the_true_correlation():
    """The consensus of rows with six blocks is biased low, a limit of the method that the docs state."""
    assert 0.04 < (null_p_values("nested", correlation=0.5)[0] < 0.05).mean() < 0.06
    assert 0.05 < (null_p_values("nested")[0] < 0.05).mean() < 0.07


def test_huber_is_as_liberal_as_the_docs_say():
    assert (null_p_values("plain", method="huber")[0] < 0.05).mean() == pytest.approx(0.117, abs=0.01)
    assert (null_p_values("paired", method="huber")[0] < 0.05).mean() == pytest.approx(0.372, abs=0.01)


def test_the_threshold_test_holds_its_size_at_the_threshold():
    estimate = np.random.default_rng(0).normal(1, 0.3, 50_000)
    p = threshold_p_values(estimate, np.full(50_000, 0.3), np.inf, 1)
    assert (p < 0.05).mean() == pytest.approx(0.05, abs=0.004)
