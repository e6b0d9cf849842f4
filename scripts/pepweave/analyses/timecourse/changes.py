"""Each time's change from the first, with its interval."""

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.mixed import mixed_estimates
from pepweave.analyses.timecourse.significance import curve_dimension
from pepweave.analyses.timecourse.splines import curves_by_group, spline_basis
from pepweave.analyses.timecourse.structure import Structure, cell_columns
from pepweave.arrays import Floats
from pepweave.matrix import Matrix
from pepweave.models.design.checks import rank
from pepweave.models.design.random_terms import RandomTerm
from pepweave.models.design.series import Series
from pepweave.models.linear.estimates import Estimates, usable_variance
from pepweave.models.linear.fit import covariance_block, fit_rows
from pepweave.models.linear.prior import moderate, trended_prior


def change_table(matrix: Matrix, course: Series, structure: Structure, *, dimension: int | None) -> pd.DataFrame:
    """A row for each series, group and later time. Imputed values play no part."""
    values = np.where(matrix.observed, matrix.values, np.nan)
    cells = cell_columns(course)
    curves, basis = curves_behind_changes(values, course, structure, dimension)
    design, samples = np.hstack([structure.flat, curves]), cells.argmax(axis=0)  # a sample of each cell, in order
    groups = course.groups[samples]
    firsts = samples[np.searchsorted(groups, groups)]
    later, firsts = samples[samples != firsts], firsts[samples != firsts]
    contrasts = np.hstack([np.zeros((len(later), structure.flat.shape[1])), curves[later] - curves[firsts]])
    count = np.broadcast_to(np.asarray(matrix.features.get("n_features", 1), dtype=float), len(values))
    estimates = _estimates(values, design, contrasts, structure.beyond(design), count)
    change, low, high = np.array([(each.effect[:, 0], *each.interval()) for each in estimates]).transpose(1, 2, 0)
    named = matrix.features[["feature", "protein", "gene"]].rename(columns={"feature": "id"})
    table = named.iloc[np.repeat(np.arange(len(values)), len(later))].reset_index(drop=True)
    return table.assign(
        group=np.tile(np.array(course.group_names)[course.groups[later]], len(values)),
        time=np.tile(course.times[later], len(values)),
        log2_fc=change.ravel(),
        ci_low=low.ravel(),
        ci_high=high.ravel(),
        basis=basis,
    )


def curves_behind_changes(
    values: Floats, course: Series, structure: Structure, dimension: int | None
) -> tuple[Floats, str]:
    """The design's columns for time: each time's `means` if there are replicates enough, or else a `curve`."""
    cells = cell_columns(course)
    if 2 * cells.shape[1] > len(cells) + 2 or not _replicated(cells, structure):
        return _curves(values, course, structure, dimension), "curve"
    return cells, "means"


def _replicated(curves: Floats, structure: Structure) -> bool:
    """Whether the curves leave something to measure the noise and each random term by."""
    design = np.hstack([structure.flat, curves])
    return rank(design) < len(design) and len(structure.beyond(design)) == len(structure.beyond(structure.flat))


def _curves(values: Floats, course: Series, structure: Structure, dimension: int | None) -> Floats:
    for lower in range(dimension or curve_dimension(values, course, structure), 0, -1):
        curves = curves_by_group(spline_basis(course.times, lower), course.groups)
        if _replicated(curves, structure):
            break
    return curves


def _estimates(
    values: Floats, design: Floats, contrasts: Floats, random: tuple[RandomTerm, ...], count: Floats
) -> list[Estimates]:
    if random:
        return mixed_estimates(values, design, list(contrasts[:, None]), random, count)
    each = [slice(at, at + 1) for at in range(len(contrasts))]
    fits = fit_rows(values, design, contrasts, tests=each)
    prior = trended_prior(fits.variance, fits.df, intensity=fits.mean, count=count)
    variance, df = moderate(fits.variance, fits.df, prior)
    scale = usable_variance(variance)[:, None, None]
    return [Estimates(fits.estimate[:, own], covariance_block(fits.unscaled, own) * scale, df) for own in each]
