"""Iterated random forests (missForest; Stekhoven and Bühlmann 2012, Algorithm 1), with the samples as variables."""

import numpy as np

from pepweave.arrays import Bools, Floats, mean_observed
from pepweave.errors import InputError
from pepweave.matrix import Matrix
from pepweave.preprocessing.imputation.gaps import content_order, fill, require_values

SMALLEST_SPLIT = 6  # regression forests customarily leave nodes of five rows unsplit


def impute(matrix: Matrix, *, rng: np.random.Generator, trees: int = 100, max_iterations: int = 10) -> Matrix:
    gaps = np.isnan(matrix.values)
    if not gaps.any():
        return fill(matrix, np.empty(0))
    if gaps.shape[1] < 2:
        raise InputError("`random_forest` imputation needs two samples or more. Choose another imputation.")
    require_values(matrix, least=1, method="random_forest")
    rows, columns = content_order(matrix.values)
    order = np.ix_(rows[~np.all(gaps, axis=1)[rows]], columns)
    values = matrix.values.copy()
    values[order], passes, settled = _iterate(matrix.values[order], rng, trees, max_iterations)
    ending = "when a further one brought no gain" if settled else "at `max_iterations`"
    return fill(matrix, values[gaps]).noting(f"The random forests stopped after {passes} pass(es), {ending}.")


def _iterate(values: Floats, rng: np.random.Generator, trees: int, max_iterations: int) -> tuple[Floats, int, bool]:
    """Pass over the samples until the change grows for the first time, and return the result before that pass."""
    gaps = np.isnan(values)
    current = np.where(gaps, mean_observed(values, axis=0), values)
    last_change = np.inf
    for done in range(max_iterations):
        updated = _one_pass(current, gaps, rng, trees)
        change = np.sum((updated - current) ** 2) / (np.sum(updated**2) or 1.0)
        if change >= last_change:
            return current, done, True
        current, last_change = updated, change
    return current, max_iterations, False


def _one_pass(values: Floats, gaps: Bools, rng: np.random.Generator, trees: int) -> Floats:
    """Predict each sample's gaps from the other samples, starting with the sample that has fewest."""
    from sklearn.ensemble import RandomForestRegressor

    values = values.copy()
    counts = gaps.sum(axis=0)
    for column in np.argsort(counts, kind="stable")[(counts == 0).sum() :]:
        missing, others = gaps[:, column], np.delete(values, column, axis=1)
        forest = RandomForestRegressor(
            trees, max_features="sqrt", min_samples_split=SMALLEST_SPLIT, random_state=int(rng.integers(2**32))
        )
        values[missing, column] = forest.fit(others[~missing], values[~missing, column]).predict(others[missing])
    return values
