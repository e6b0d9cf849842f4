"""Signs, in all rows together, that samples are less independent than the design says."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.splines import curves_by_group, spline_basis
from pepweave.analyses.timecourse.structure import Structure, cell_columns, level_means, spans
from pepweave.arrays import Floats, divide, median_observed
from pepweave.models.design.checks import rank
from pepweave.models.design.random_terms import RandomTerm
from pepweave.models.design.series import Series
from pepweave.models.linear.estimates import usable_variance
from pepweave.models.linear.fit import fit_rows, fitted_values
from pepweave.models.linear.inference import f_p_values
from pepweave.models.mixed.reduction import MOST_DEVIATIONS

FEWEST_TIMES_FOR_A_MISFIT = 5
_SURE = 4.0  # standard errors of the mean over the rows
_LEAST_SLOPES = 0.15  # the mean normal score; weaker slopes hardly move the error rates, and fitting them costs power
_MOST_ROWS_MISFIT = 2 / 3  # with a p-value below one half, as half of them have by chance
_CLEAR_COURSE = 0.05  # the p-value of a curve against its own misfit
_MOST_ROWS, _FEWEST_ROWS, _CELLS = 2000, 100, 10_000_000


def with_own_slopes(
    values: Floats, proteins: pd.Series, course: Series, structure: Structure, *, repeated: bool
) -> Structure | None:
    """The structure with a slope for each repeatedly sampled subject, if the rows show such slopes."""
    from scipy.special import ndtri

    if any(term.levels is None for term in structure.random):  # the design has slopes
        return None
    cells = cell_columns(course)
    spanning = (
        term.levels
        for term in structure.random
        if term.levels is not None and np.median((term.columns[0].T @ cells > 0).sum(axis=1)) >= 3
    )
    subjects = course.replicates if repeated else next(spanning, None)
    if subjects is None or 2 * subjects.max() >= MOST_DEVIATIONS:
        return None
    progress = (course.times - course.times.mean()) / np.ptp(course.times)
    own = RandomTerm.of("the subjects' own slopes", subjects, np.column_stack([np.ones(len(progress)), progress]))
    preparations = structure.preparations(course)
    averaged = preparations if preparations and spans(preparations.columns[0], own.columns[0]) else None
    others = [term.columns[0] for term in structure.random if term is not averaged]
    curves = cells if 2 * cells.shape[1] <= len(cells) else _splines(course, 3)
    smaller = np.hstack([structure.flat, curves, *others])
    larger = np.hstack([smaller, own.columns[1]])
    if averaged:  # a subject's line is judged against its preparations, and not against their injections
        values, smaller, larger = (level_means(each, averaged) for each in (values, smaller.T, larger.T))
        smaller, larger = smaller.T, larger.T
    if not rank(smaller) < rank(larger) < len(larger):
        return None
    rows = _sample(values, proteins, smaller)
    p = _p_values(_squares(rows, smaller) - (rest := _squares(rows, larger)), rest)
    scores = -ndtri(np.clip(p[~np.isnan(p)], 1e-6, 1 - 1e-6))
    if not len(scores) or scores.mean() < max(_LEAST_SLOPES, _SURE / np.sqrt(len(scores))):
        return None
    return replace(structure, random=(*(term for term in structure.random if term.levels is not subjects), own))


def times_misfit(values: Floats, proteins: pd.Series, course: Series, structure: Structure) -> float | None:
    """The share of rows whose times' means stray from a curve by more than their replicates suggest, if that is most.

    The curve is supple, so that it leaves only what is erratic. Rows with a clear course are not counted, since no
    spline follows a large change exactly.
    """
    times = min(len(np.unique(course.times[course.groups == group])) for group in np.unique(course.groups))
    if times < FEWEST_TIMES_FOR_A_MISFIT or structure.preparations(course):
        return None
    known = [structure.flat, *(term.columns[0] for term in structure.random)]
    designs = [
        np.hstack([*known, *more])
        for more in ([], [_splines(course, -(-2 * (times - 1) // 3))], [cell_columns(course)])
    ]
    if rank(designs[2]) >= len(course.times):
        return None
    rows = _sample(values, proteins, designs[1])
    flat, curve, means = (_squares(rows, design) for design in designs)
    p = _p_values(curve - means, means)
    p = p[~np.isnan(p) & (_p_values(flat - curve, curve - means) > _CLEAR_COURSE)]
    if not len(p):
        return None
    share = float((p < 0.5).mean())
    return share if share >= max(_MOST_ROWS_MISFIT, 0.5 + _SURE * 0.5 / np.sqrt(len(p))) else None


def _splines(course: Series, dimension: int) -> Floats:
    dimension = min(dimension, len(np.unique(course.times)) - 1)
    return curves_by_group(spline_basis(course.times, dimension), course.groups)


def _sample(values: Floats, proteins: pd.Series, design: Floats) -> Floats:
    """Rows that give independent evidence: the fullest of each protein, without what all share beyond `design`."""
    order = np.lexsort((-np.nansum(values, axis=1), np.isnan(values).sum(axis=1)))
    most = np.clip(_CELLS // design.shape[1] ** 2, _FEWEST_ROWS, _MOST_ROWS)
    rows = values[order[~proteins.iloc[order].duplicated().to_numpy()][:most]]
    return rows - np.nan_to_num(median_observed(rows - fitted_values(rows, design), axis=0))


def _squares(values: Floats, design: Floats) -> Floats:
    """Each row's residual sum of squares, and its df."""
    fits = fit_rows(values, design, design[:1])
    return np.array([np.nan_to_num(fits.variance * fits.df), fits.df])


def _p_values(part: Floats, rest: Floats) -> Floats:
    """Of plain F-tests of two sums of squares, each with its df."""
    f = divide(divide(np.maximum(part[0], 0), part[1]), usable_variance(divide(rest[0], rest[1])))
    return f_p_values(f, part[1], rest[1])
