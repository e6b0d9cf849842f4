"""Natural cubic splines of time, and the choice of their dimension (Storey et al. 2005, PNAS 102:12837)."""

import numpy as np

from pepweave.arrays import Floats
from pepweave.models.linear.fit import fitted_values

FEWEST_DIMENSIONS, MOST_DIMENSIONS = 3, 10
MOST_TRENDS = 5
TOLERANCE = 0.05  # of a trend's variance


def spline_basis(times: Floats, dimension: int) -> Floats:
    """`dimension` columns that, with a constant, span the natural splines with knots at quantiles of the times."""
    from scipy.interpolate import CubicSpline

    levels = np.linspace(0, 1, dimension + 1)
    knots = np.quantile(times, levels)
    if (np.diff(knots) <= 0).any() or dimension + 1 == len(np.unique(times)):  # many samples share a time
        knots = np.quantile(np.unique(times), levels)
    return CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(times)[:, 1:]


def curves_by_group(basis: Floats, groups: np.ndarray) -> Floats:
    return np.hstack([basis * (groups == group)[:, None] for group in np.unique(groups)])


def choose_dimension(values: Floats, times: Floats, groups: np.ndarray, flat: Floats) -> int:
    """The largest dimension that leave-one-out cross-validation picks for any of the data's leading trends.

    The curves of a few series do not show in the trends, and a straight line would miss their peaks. So the
    dimension is at least `FEWEST_DIMENSIONS` where the design allows it.
    """
    distinct = min(len(np.unique(times[groups == group])) for group in np.unique(groups))
    residuals = np.nan_to_num(values - fitted_values(values, flat))
    trends = _leading_trends(residuals, len(times) - np.linalg.matrix_rank(flat))
    errors: list[Floats] = []
    for dimension in range(1, min(distinct - 1, MOST_DIMENSIONS) + 1):
        design = np.hstack([flat, curves_by_group(spline_basis(times, dimension), groups)])
        hat = design @ np.linalg.pinv(design)
        if len(times) - np.trace(hat) < 1.5 and errors:  # too little would be left to test with
            break
        free = 1 - np.diag(hat)
        left_out = (trends - hat @ trends)[free > 1e-8] / free[free > 1e-8, None]
        errors.append((left_out**2).sum(axis=0) * len(times) / max(len(left_out), 1))
    # A trend is far less noisy than any one series, so its last few percent would cost more power than they add.
    good_enough = np.array(errors) <= np.min(errors, axis=0) + TOLERANCE
    return max(int(good_enough.argmax(axis=0).max()) + 1, min(FEWEST_DIMENSIONS, len(errors)))


def _leading_trends(residuals: Floats, df: int) -> Floats:
    """The singular vectors that stand out from noise, and always the first. Samples x trends."""
    lengths = np.linalg.norm(residuals, axis=1, keepdims=True)
    scaled = residuals / np.maximum(lengths, max(float(np.median(lengths)), 1e-12))  # no single row makes a trend
    sizes, vectors = np.linalg.eigh(scaled.T @ scaled)
    sizes, vectors = sizes[::-1][: max(df, 1)], vectors[:, ::-1]
    # Marchenko and Pastur's, with a margin.
    noise_edge = 1.2 * np.median(sizes) * (1 + np.sqrt(df / len(residuals))) ** 2
    return vectors[:, : int(np.clip((sizes > noise_edge).sum(), 1, MOST_TRENDS))]
