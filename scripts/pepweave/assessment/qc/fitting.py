"""Quick least squares on a study's fullest rows, for the checks of its samples and its sheet."""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, mean_observed, variance_observed

_MOST_ROWS, _ENOUGH_ROWS = 3000, 500
_FILLING_ROUNDS = 12


def fullest_rows(values: Floats) -> Floats:
    """Rows at least 90% complete, or else the fullest. Many are thinned by their means, so order plays no part."""
    counts = (~np.isnan(values)).sum(axis=1)
    needed = np.sort(counts)[-_ENOUGH_ROWS:][0] if len(counts) else 0
    rows = values[counts >= max(min(needed, 0.9 * values.shape[1]), values.shape[1] / 2, 2)]
    rows = rows[np.argsort(mean_observed(rows), kind="stable")[:: len(rows) // _MOST_ROWS + 1]]
    return rows[variance_observed(rows) > 1e-12]


def indicators(levels: pd.Series | np.ndarray) -> Floats:
    codes, names = pd.factorize(levels)
    return np.eye(len(names))[codes]


def rank(*designs: Floats) -> int:
    return int(np.linalg.matrix_rank(np.hstack(designs)))


def residual_maker(design: Floats) -> Floats:
    return np.eye(len(design)) - design @ np.linalg.pinv(design, rcond=1e-10)


def filled(values: Floats, design: Floats) -> Floats:
    """Fill gaps with their fitted values, so that they leave no residual. For use within a check only."""
    gaps = np.isnan(values)
    result = np.where(gaps, np.nan_to_num(mean_observed(values))[:, None], values)
    solver = np.linalg.pinv(design, rcond=1e-10).T
    for _ in range(_FILLING_ROUNDS if gaps.any() else 0):
        result = np.where(gaps, result @ solver @ design.T, values)
    return result


def residuals(values: Floats, design: Floats) -> Floats:
    return np.where(np.isnan(values), np.nan, filled(values, design) @ residual_maker(design))
