import numpy as np
from numpy.testing import assert_allclose

from pepweave.preprocessing.normalization.curve import robust_curve


def test_outliers_do_not_pull_the_curve_and_gaps_get_a_value():
    rng = np.random.default_rng(1)
    x = rng.uniform(0, 3, 2000)
    y = np.sin(x) + rng.normal(0, 0.05, 2000)
    y[:200] += 5
    y[200:300] = np.nan
    assert_allclose(robust_curve(x, y, span=0.2), np.sin(x), atol=0.04)


def test_many_tied_positions():
    rng = np.random.default_rng(1)
    x = np.r_[np.full(600, 1.0), rng.uniform(0, 2, 400)]
    assert_allclose(robust_curve(x, x + rng.normal(0, 0.1, 1000), span=0.1), x, atol=0.06)


def test_points_without_scatter():
    x = np.arange(100.0)
    assert_allclose(robust_curve(x, np.where(x == 50, 9.0, 2.0), span=0.4), 2)
    assert_allclose(robust_curve(x, x / 3, span=0.4), x / 3, atol=1e-9)


def test_no_points():
    assert np.isnan(robust_curve(np.arange(3.0), np.full(3, np.nan), span=0.4)).all()
