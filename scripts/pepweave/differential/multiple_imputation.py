"""Impute many times, test each filled table, and pool the results by Rubin's rules."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from pepweave.arrays import Floats
from pepweave.design.model import Model
from pepweave.differential.fit import Fit, make_test, tabulate
from pepweave.differential.rubin import Pool
from pepweave.imputation import GAP_MODELS
from pepweave.imputation.gaps import GapModel, gap_order
from pepweave.linear.estimates import Estimates
from pepweave.matrix import Matrix
from pepweave.rollup import roll_up
from pepweave.statistics.base import Test

_CELLS_IN_A_BATCH = 500_000


def fit_imputations(
    matrix: Matrix,
    model: Model,
    *,
    statistics: Mapping[str, Any],
    imputation: Mapping[str, Any],
    draws: int,
    rollup: Mapping[str, Any] | None = None,
    keep_draws: bool = False,
) -> Fit:
    """`matrix` still has its gaps. With `keep_draws`, each imputation's own results are kept for the vote."""
    gap_options = dict(imputation)
    rng = np.random.default_rng(gap_options.pop("seed"))
    gaps = GAP_MODELS[gap_options.pop("method")](matrix, **gap_options)
    fillings = _fillings(gaps, gap_order(matrix), draws, rng)

    matrix = replace(matrix, messages=(*matrix.messages, *gaps.messages))
    matrix = matrix.noting(f"{len(gaps.mean):,} gaps were imputed {draws} times.")

    def prepare(filling: Floats) -> tuple[Matrix, Test]:
        filled = _filled(matrix, filling)
        if rollup is None:
            return filled, make_test(filled, model, None, **statistics)
        proteins = roll_up(filled, **rollup)
        return proteins, make_test(proteins, model, filled, **statistics)

    tested, test = prepare(gaps.mean)
    if rollup is None:
        outcomes = _refit_rows_with_gaps(matrix.values, fillings, test)
    else:
        outcomes = (_fit_once(*prepare(each)) for each in fillings)

    pools = [Pool() for _ in model.contrasts]
    kept = {name: np.empty((draws, len(pools), len(tested.values))) for name in _KEPT if keep_draws}
    for draw, estimates in enumerate(outcomes):
        for at, each in enumerate(estimates):
            pools[at].add(each)
            for name, cells in kept.items():
                cells[draw, at] = _KEPT[name](each)
    fit = tabulate(tested, model, [pool.pooled() for pool in pools], test)
    for cells in kept.values():
        cells.reshape(draws, -1)[:, fit.table["note"] != ""] = np.nan
    return replace(fit, draws={name: cells.reshape(draws, -1).T for name, cells in kept.items()})


_KEPT: dict[str, Callable[[Estimates], Floats]] = {
    "log2_fc": lambda estimates: estimates.effect[:, 0],
    "statistic": lambda estimates: estimates.statistic,
    "df": lambda estimates: estimates.df,
}


def _fillings(gaps: GapModel, order: np.ndarray, draws: int, rng: np.random.Generator) -> Iterator[Floats]:
    noise = np.empty(len(order))
    for _ in range(draws):
        noise[order] = rng.standard_normal(len(order))
        yield gaps.mean + gaps.sd * noise


def _filled(matrix: Matrix, filling: Floats) -> Matrix:
    values = matrix.values.copy()
    values[np.isnan(values)] = filling
    return matrix.with_values(values)


def _fit_once(matrix: Matrix, test: Test) -> Sequence[Estimates]:
    return test.conclude(test.summarize(matrix.values))


def _refit_rows_with_gaps(values: Floats, fillings: Iterator[Floats], test: Test) -> Iterator[Sequence[Estimates]]:
    """Complete rows are fitted once. What spans the rows, such as the variance prior, is redone in every draw."""
    changing = np.isnan(values).any(axis=1)
    gappy = values[changing]
    gaps = np.isnan(gappy)
    summary = None
    while batch := list(islice(fillings, max(1, _CELLS_IN_A_BATCH // max(gappy.size, 1)))):
        filled = np.repeat(gappy[None], len(batch), axis=0)
        filled[:, gaps] = batch
        if summary is None:
            first = values.copy()
            first[changing] = filled[0]
            summary = test.summarize(first)
        refitted = test.summarize(filled.reshape(-1, values.shape[1])) if gappy.size else {}
        for draw in range(len(batch)):
            for name, cells in refitted.items():
                summary[name][changing] = cells[draw * len(gappy) : (draw + 1) * len(gappy)]
            yield test.conclude(summary)
