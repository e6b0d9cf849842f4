import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pepweave.errors import InputError
from pepweave.models.linear import chunks
from pepweave.models.linear.fit import fit_rows, fitted_values
from tests.reference.limma_cases import treatment_design

NAN = np.nan
SAMPLE = np.arange(12)
GROUPS = treatment_design(SAMPLE // 4)
DESIGNS = {
    "groups": GROUPS,
    "means": np.eye(3)[SAMPLE // 4],
    "paired": treatment_design(SAMPLE % 2, SAMPLE // 2),
    "redundant": np.column_stack([GROUPS, SAMPLE < 4, np.zeros(12), SAMPLE % 2]),
    "covariate": np.column_stack([GROUPS, SAMPLE % 5, GROUPS[:, 1] * (SAMPLE % 5)]),
    "dye_swap": np.column_stack([1.0 - 2 * (SAMPLE % 2), SAMPLE < 3]),
}
FITS = [{}, {"method": "huber"}, {"block": SAMPLE % 4, "correlation": 0.4}]


def gappy(n_rows=150, seed=0):
    rng = np.random.default_rng(seed)
    values = rng.normal(20, 1, (n_rows, 12))
    return np.where(rng.random(values.shape) < np.linspace(0, 1, n_rows)[:, None], NAN, values)


def textbook(row, design, contrasts, covariance):
    """Generalized least squares by the pseudo-inverse."""
    seen = ~np.isnan(row)
    whiten = np.linalg.inv(np.linalg.cholesky(covariance[np.ix_(seen, seen)]))
    x, y = whiten @ design[seen], whiten @ row[seen]
    inverse = np.linalg.pinv(x, rcond=1e-10)
    blank = np.where(np.abs(contrasts @ inverse @ x - contrasts).max(1) < 1e-8, 0, NAN)
    df = seen.sum() - round(np.trace(inverse @ x))
    spread = contrasts @ inverse + blank[:, None]
    variance = ((y - x @ inverse @ y) ** 2).sum() / df if df else NAN
    return contrasts @ inverse @ y + blank, spread @ spread.T + blank, variance, df


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("blocked", [False, True])
def test_every_row_matches_the_pseudo_inverse(design, weighted, blocked):
    rng = np.random.default_rng(1)
    values, block = gappy(), np.array([7, 7, 2, 7, 2, 2, 2, 5, 5, 9, 0, 0])
    weights = rng.uniform(0.1, 5, values.shape) if weighted else np.ones(values.shape)
    correlation = rng.uniform(-0.3, 0.95, len(values)) * blocked
    options = {"weights": weights if weighted else None, "block": block if blocked else None}
    contrasts = np.vstack([np.eye(design.shape[1]), design[4] - design[9], design])
    fits = fit_rows(values, design, contrasts, correlation=correlation, **options)
    fitted = fitted_values(values, design, correlation=correlation, **options)
    for i, row in enumerate(values):
        shared = np.where(np.eye(12), 1, correlation[i] * (block[:, None] == block))
        expected = textbook(row, design, contrasts, shared / np.sqrt(np.outer(weights[i], weights[i])))
        for ours, theirs in zip((fits.estimate, fits.unscaled, fits.variance, fits.df), expected, strict=True):
            assert_allclose(ours[i], theirs, rtol=1e-9, atol=1e-9)
        assert_allclose(fitted[i], expected[0][-12:], atol=1e-9)


@pytest.mark.parametrize(("unit", "origin"), [(1e-12, 0), (1e12, 0), (3600, 1.7e9), (1, 2e7), (1, 300), (1, 100)])
def test_a_covariates_unit_and_origin_do_not_matter(unit, origin):
    values, covariate = gappy(2000), SAMPLE % 5
    contrasts = np.eye(4)[1:]
    expected = fit_rows(values, np.column_stack([GROUPS, covariate]), contrasts)
    fits = fit_rows(values, np.column_stack([GROUPS, origin + unit * covariate]), contrasts)
    assert_array_equal(fits.df, expected.df)
    assert_allclose(fits.estimate * [1, 1, unit], expected.estimate, atol=1e-6)
    assert_allclose(fits.unscaled[:, 0, 0], expected.unscaled[:, 0, 0], rtol=1e-6)


def test_a_huge_dose_in_a_missing_sample_does_not_hide_the_small_ones():
    design = np.column_stack([np.ones(5), [0, 1, 2, 3, 1e9]])
    fits = fit_rows(np.array([[1, 3, 5, 7, NAN]]), design, np.eye(2))
    assert_allclose(fits.estimate, [[1, 2]])


def test_a_contrast_confounded_in_one_row_has_no_estimate():
    design = treatment_design([0, 0, 0, 1, 1, 1], [0, 0, 1, 0, 1, 1])
    fits = fit_rows(np.array([[1, 2, NAN, NAN, 5, 6], [1, 1, NAN, 3, 5, 6]]), design, np.eye(3)[1])
    assert_allclose(fits.estimate[:, 0], [NAN, 2])
    assert_array_equal(fits.df, [2, 2])


@pytest.mark.parametrize("options", FITS)
def test_empty_constant_and_single_rows(options):
    values = np.array([[NAN] * 12, [20.1] * 12, [0] * 12, [3] + [NAN] * 11])
    fits = fit_rows(values, GROUPS, np.eye(3)[1], **options)
    assert_array_equal(fits.estimate[:, 0], [NAN, 0, 0, NAN])
    assert_array_equal(fits.variance, [NAN, 0, 0, NAN])
    assert_array_equal(fits.df, [0, 9, 9, 0])
    assert_allclose(fits.mean, [NAN, 20.1, 0, 3])
    assert fit_rows(values[:0], GROUPS, np.eye(3), **options).unscaled.shape == (0, 3, 3)


@pytest.mark.parametrize("options", FITS)
def test_order_and_chunking_do_not_matter(options, monkeypatch):
    values, order = gappy(), np.random.default_rng(2).permutation(12)
    expected = fit_rows(values, GROUPS, np.eye(3), **options)
    monkeypatch.setattr(chunks, "MOST_CELLS", 100)
    moved = options | ({"block": options["block"][order]} if "block" in options else {})
    fits = fit_rows(values[::-1, order], GROUPS[order, ::-1], np.eye(3)[:, ::-1], **moved)
    for name in vars(expected).keys() - {"coefficients"}:
        assert_allclose(getattr(fits, name)[::-1], getattr(expected, name), atol=1e-8)
    seen = ~np.isnan(values)
    fitted = fits.coefficients[::-1, ::-1] @ GROUPS.T
    assert_allclose(fitted[seen], fitted_values(values, GROUPS, **options)[seen], atol=1e-8)


@pytest.mark.parametrize("options", FITS)
def test_a_weight_of_zero_is_a_gap_and_the_weights_unit_does_not_matter(options):
    values = gappy()
    expected = fit_rows(values, GROUPS, np.eye(3), **options)
    fits = fit_rows(np.nan_to_num(values, nan=99), GROUPS, np.eye(3), weights=1e-14 * ~np.isnan(values), **options)
    assert_allclose(fits.estimate, expected.estimate, atol=1e-8)
    assert_allclose(fits.variance * 1e14, expected.variance, rtol=1e-6)


def test_huber_recovers_a_planted_effect_despite_an_outlier():
    values = np.random.default_rng(3).normal(0, 0.2, (500, 12)) + GROUPS[:, 1]
    values[:, 4] += 8
    assert np.median(fit_rows(values, GROUPS, np.eye(3)[1]).estimate) == pytest.approx(3, abs=0.05)
    assert np.median(fit_rows(values, GROUPS, np.eye(3)[1], method="huber").estimate) == pytest.approx(1, abs=0.15)


def test_huber_keeps_least_squares_when_most_residuals_are_zero():
    values = np.array([[1, 2, NAN, NAN, 5, NAN, NAN, NAN, 7, 7, NAN, NAN]])
    assert_allclose(fit_rows(values, GROUPS, np.eye(3), method="huber").variance, [0.25])


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_huber_estimates_what_least_squares_can(design):
    values, contrasts = gappy(3000), np.eye(design.shape[1])
    plain, robust = (fit_rows(values, design, contrasts, method=name) for name in ("least_squares", "huber"))
    assert_array_equal(np.isnan(robust.estimate), np.isnan(plain.estimate))
    assert not (np.einsum("rkk->rk", robust.unscaled) < np.einsum("rkk->rk", plain.unscaled) * (1 - 1e-6)).any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "huber", "block": SAMPLE // 2}, "cannot be combined"),
        ({"method": "hubber"}, 'closest is "huber"'),
        ({"block": SAMPLE // 3, "correlation": -0.5}, "between -0.5 and 1"),
        ({"block": SAMPLE // 3, "correlation": NAN}, "correlation of nan"),
        ({"weights": -np.ones((150, 12))}, "negative"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        fit_rows(gappy(), GROUPS, np.eye(3), **options)
