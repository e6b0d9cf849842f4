"""The plain mixed model: each row's own REML fit, with Satterthwaite's degrees of freedom."""

import numpy as np

from pepweave.arrays import Floats, divide
from pepweave.models.design.model import Model
from pepweave.models.linear.estimates import Estimates, usable_variance
from pepweave.models.mixed.contrasts import fit_contrast, joint_df
from pepweave.models.mixed.likelihood import Point, own_factors
from pepweave.models.mixed.reduction import Components, reduce_rows

_NO_ERRORS = 1e3  # with deviations so many times the errors, a row has none, and its likelihood no maximum


def fit_mixed(values: Floats, model: Model, weights: Floats | None = None) -> list[Estimates]:
    """Fit a linear mixed model to each row by REML, and estimate every contrast.

    Parameters
    ----------
    values
        Rows x samples, with NaN for gaps.
    model
        The design, its contrasts and at least one random term.
    weights
        The inverse variances of the errors, up to a factor for each row.

    Returns
    -------
    Each contrast's estimates. Their df are Satterthwaite's, from the likelihood's observed curvature.

    Examples
    --------
    >>> import pandas as pd
    >>> from pepweave.models.design.model import build_model
    >>> sheet = pd.DataFrame({"subject": list("aabbccdd"), "group": list("xxxxyyyy")})
    >>> contrasts = {"y_vs_x": {"parts": {"group": {"y": 1, "x": -1}}, "within": {}}}
    >>> subjects = {"group": ["subject"], "intercept": True, "slopes": []}
    >>> model = build_model(sheet, terms=[["group"]], contrasts=contrasts, random=[subjects])
    >>> (found,) = fit_mixed(np.array([[1.0, 1.1, 2.0, 2.1, 4.0, 4.1, 5.0, 5.1]]), model)
    >>> found.effect.round(3).tolist(), found.df.round(3).tolist()
    ([[3.0]], [2.0])
    """
    components = Components(model.random)
    parts = [len(contrast.matrix) for contrast in model.contrasts]
    found = [Estimates(np.empty((len(values), k)), np.empty((len(values), k, k)), np.empty(len(values))) for k in parts]
    for chunk in reduce_rows(values, model.design, components, weights):
        reduced = chunk.reduced
        point = Point(reduced, components, own_factors(reduced, components, components.is_variance.astype(float)))
        variance = usable_variance(divide(point.squares, reduced.df))
        variance[np.abs(point.factors).max(axis=1) > _NO_ERRORS] = np.nan
        spread = 2 * _positive_inverse(point.derivatives()[2])  # the covariance of the Cholesky factors
        of_variance = -divide(point.observed, point.squares[:, None])[:, None]
        for contrast, estimates in zip(model.contrasts, found, strict=True):
            fit = fit_contrast(chunk, point, contrast.matrix)
            sizes, directions = np.linalg.eigh(np.nan_to_num(fit.unscaled))
            of_contrast = divide(components.forms(directions.mT @ fit.exposure), sizes[:, :, None])
            slope = (of_contrast + of_variance) @ point.jacobian  # of the log variance of each independent part
            df = 2 / (divide(2.0, reduced.df)[:, None] + np.vecdot(slope @ spread, slope))
            estimates.effect[chunk.rows] = fit.effect
            estimates.covariance[chunk.rows] = fit.unscaled * variance[:, None, None]
            estimates.df[chunk.rows] = joint_df(df)
    return found


def _positive_inverse(matrices: Floats) -> Floats:
    """A direction in which the likelihood is flat changes no contrast's variance, and is left out."""
    sizes, directions = np.linalg.eigh(np.nan_to_num(matrices))
    return (directions / np.where(sizes > 1e-8, sizes, np.inf)[:, None]) @ directions.mT
