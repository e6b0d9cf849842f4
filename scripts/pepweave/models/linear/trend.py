"""Smooth curves of log variance over intensity and feature count."""

import numpy as np

from pepweave.arrays import Bools, Floats

LOWESS_SPAN = 0.4
FEWEST_FOR_LOWESS = 50  # with fewer rows, its windows are so small that it follows the noise


def spline_trend(response: Floats, covariates: list[Floats], used: Bools) -> tuple[Floats, int]:
    """A sum of natural cubic splines fitted to `response`, which belongs to the `used` rows.

    Returns its value at every row, and the number of its parameters.
    """
    columns = spline_columns(covariates, used)
    coefficients, _, rank, _ = np.linalg.lstsq(columns[used], response, rcond=1e-9)
    return columns @ coefficients, int(rank)


def resistant_trend(response: Floats, covariate: Floats, used: Bools) -> Floats | None:
    """Robust lowess (Cleveland 1979) at every row, level beyond the `used` ones; None if they are few or tied."""
    x = covariate[used]
    if len(x) < FEWEST_FOR_LOWESS or np.unique(x, return_counts=True)[1].max() > LOWESS_SPAN / 4 * len(x):
        return None
    from statsmodels.nonparametric.smoothers_lowess import lowess

    with np.errstate(invalid="ignore", divide="ignore"):
        curve = lowess(response, x, frac=LOWESS_SPAN, it=3, delta=0.01 * np.ptp(x))
    return np.interp(covariate, *curve.T) if np.isfinite(curve).all() else None


def spline_columns(covariates: list[Floats], used: Bools) -> Floats:
    """An intercept and up to three columns for each covariate, fewer where the rows are few."""
    rows_each = int(used.sum()) // len(covariates)
    n_knots = 1 + sum(rows_each >= needed for needed in (3, 6, 30))
    columns = [np.ones(len(used))]
    for covariate in covariates:
        distinct = np.unique(covariate[used])
        shares = np.linspace(0, 1, min(n_knots, len(distinct)))
        knots = np.quantile(covariate[used], shares)
        if len(np.unique(knots)) < len(knots):  # ties, as when most proteins have one feature
            knots = np.quantile(distinct, shares)
        if len(knots) > 1:
            span = knots[-1] - knots[0]
            columns += _natural_spline((covariate - knots[0]) / span, (knots - knots[0]) / span)
    return np.column_stack(columns)


def _natural_spline(x: Floats, knots: Floats) -> list[Floats]:
    """The truncated power basis of cubic splines that are straight beyond the outer knots, without its constant."""
    beyond = np.maximum(x - knots[-1], 0) ** 3
    cubes = [(np.maximum(x - knot, 0) ** 3 - beyond) / (knots[-1] - knot) for knot in knots[:-1]]
    return [x, *(cube - cubes[-1] for cube in cubes[:-1])]
