"""Columns of the sheet whose samples resemble each other beyond what the design predicts."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.assessment.qc.fitting import indicators, rank, residual_maker, residuals
from pepweave.assessment.qc.study import StudyDesign
from pepweave.assessment.qc.variance import column_design

_FEWEST_ROWS, _MOST_TIES = 30, 3
_LEAST_CORRELATION, _LEAST_TIED_SHARE, _LEVEL = 0.2, 0.25, 0.001
_SUBJECT_NAME = "subject|patient|donor|animal|mouse|individual|pair|replicate"


@dataclass(frozen=True)
class Tie:
    column: str
    by_condition: bool  # whether its levels mean something only within a condition, as numbers that start anew do
    levels: Ints
    correlation: float  # of two samples of one level
    inflation: float  # the true variance of a difference between conditions, over the one that a test assumes


def find_ties(values: Floats, sheet: pd.DataFrame, *, conditions: Ints, study: StudyDesign) -> list[Tie]:
    """Find the columns that tie samples. The clearest is allowed for before the next is judged."""
    candidates = dict(_candidates(sheet, conditions, study)) if len(values) >= _FEWEST_ROWS else {}
    others = [name for name in study.adjusted if name in sheet and name not in study.groups]
    covariates = np.hstack([np.ones((len(sheet), 1)), *(_coded(sheet[name], name in study.numeric) for name in others)])
    design = np.hstack([indicators(conditions), covariates])
    found: list[Tie] = []
    while candidates and len(found) < _MOST_TIES:
        products, maker = _mean_products(values, design), residual_maker(design)
        judged = {key: _judge(products, maker, levels) for key, levels in candidates.items()}
        clear = [key for key, (correlation, _, p) in judged.items() if correlation >= _LEAST_CORRELATION and p < _LEVEL]
        if not clear:
            break
        best = max(clear, key=lambda key: round(judged[key][1], 6))
        levels, correlation = candidates.pop(best), judged[best][0]
        found.append(Tie(*best, levels, correlation, _inflation(levels, correlation, conditions, covariates)))
        design = np.hstack([design, indicators(levels)])
    return found


def _candidates(sheet: pd.DataFrame, conditions: Ints, study: StudyDesign) -> Iterator[tuple[tuple[str, bool], Ints]]:
    """Each distinct grouping that the design lacks. Of columns that group alike, one named like a subject is taken."""
    modelled = [conditions, *(_levels(sheet[name]) for name in study.adjusted if name in sheet)]
    # A combination of the design's columns may be one of its terms, as in (1 | condition:replicate).
    seen = {_crossed(*pair).tobytes() for pair in combinations(modelled, 2)}
    names = sheet.columns.drop(["sample", *study.groups, *study.adjusted], errors="ignore")
    names = names[np.argsort(~names.str.contains(_SUBJECT_NAME, case=False), kind="stable")]
    for by_condition in (False, True):
        for name in names:
            levels = _crossed(_levels(sheet[name]), conditions) if by_condition else _levels(sheet[name])
            shared = (sizes := np.bincount(levels))[sizes > 1]
            # One large level in each condition is little more than the condition itself.
            owners = conditions[np.unique(levels, return_index=True)[1]][sizes > 1]
            if by_condition and len(set(owners)) == len(owners):
                continue
            if len(shared) > 1 and shared.sum() >= _LEAST_TIED_SHARE * len(sheet) and levels.tobytes() not in seen:
                seen.add(levels.tobytes())
                yield (name, by_condition), levels


def _levels(cells: pd.Series) -> Ints:
    """Codes in order of first appearance. Empty cells have nothing in common."""
    codes = pd.factorize(cells.where(cells != ""))[0]
    return pd.factorize(np.where(codes < 0, -1 - np.arange(len(codes)), codes))[0]


def _crossed(first: Ints, second: Ints) -> Ints:
    return pd.factorize(first * len(second) + second)[0]


def _coded(cells: pd.Series, numeric: bool) -> Floats:
    line = column_design(cells, numeric=True) if numeric else None
    return indicators(_levels(cells)) if line is None else line


def _mean_products(values: Floats, design: Floats) -> Floats:
    """Samples x samples: the mean product of residuals, with every row given the same weight."""
    left = np.nan_to_num(residuals(values, design))
    sizes = np.linalg.norm(left, axis=1)
    left = left[sizes > 1e-6] / sizes[sizes > 1e-6, None]
    return left.T @ left / max(len(left), 1)


def _judge(products: Floats, maker: Floats, levels: Ints) -> tuple[float, float, float]:
    """The correlation within levels, with its t statistic and p-value.

    The products are regressed on what independent samples would give and on what tied ones would. Proteins move
    together, so their number says little about chance: the yardstick is how much the other products scatter.
    """
    from scipy.special import stdtr

    room, members = round(np.trace(maker)), maker @ indicators(levels)
    df = room * (room + 1) // 2 - 2
    if df < 1:
        return 0.0, 0.0, 1.0
    tied = members @ members.T
    mean_tied, mean_product = np.trace(tied) / room, np.trace(products) / room
    pattern, excess = tied - mean_tied * maker, products - mean_product * maker
    size = (pattern**2).sum()
    if size < 1e-6 or mean_product <= 0:  # the design holds these levels already, or leaves nothing within them
        return 0.0, 0.0, 1.0
    between = (pattern * excess).sum() / size
    within = max(mean_product - between * mean_tied, 0.0)
    t = between * np.sqrt(size * df / max(((excess - between * pattern) ** 2).sum(), 1e-18))
    return float(between / (between + within)) if between > 0 else 0.0, float(t), float(stdtr(df, -t))


def _inflation(levels: Ints, correlation: float, conditions: Ints, covariates: Floats) -> float:
    groups = indicators(conditions)
    if rank(groups, covariates) == rank(covariates):  # subjects that each lie within a condition
        covariates = covariates[:, :1]
    left = residual_maker(np.hstack([groups, covariates]))
    compared = residual_maker(covariates) - left
    if np.trace(compared) < 0.5:  # a slope is tested, and no conditions
        return float("nan")
    covariance = correlation * (levels == levels[:, None]) + (1 - correlation) * np.eye(len(levels))
    true, assumed = ((each * covariance).sum() / np.trace(each) for each in (compared, left))
    return float(true / assumed)
