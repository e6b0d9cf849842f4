import numpy as np
import pytest
from statsmodels.nonparametric.smoothers_lowess import lowess

from pepweave.preprocessing.normalization.curve import robust_curve


@pytest.mark.parametrize(("points", "tolerance"), [(120, 1e-8), (5000, 0.02)])
def test_the_binned_curve_is_statsmodels_lowess(points, tolerance):
    rng = np.random.default_rng(0)
    x = rng.normal(20, 2, points)
    y = np.sin(x / 2) + 0.3 * rng.standard_t(3, points)
    expected = lowess(y, x, frac=0.3, it=3, return_sorted=False)
    np.testing.assert_allclose(robust_curve(x, y, span=0.3), expected, atol=tolerance)
