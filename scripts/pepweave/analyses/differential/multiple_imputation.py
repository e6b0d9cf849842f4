"""Impute many times, test each filled table, and pool the results by Rubin's rules."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, TypedDict

import numpy as np

from pepweave.analyses.differential.rubin import Pool
from pepweave.arrays import Floats
from pepweave.matrix import Matrix
from pepweave.models.design.model import Model
from pepweave.models.fit import Fit, make_test, tabulate
from pepweave.models.linear.estimates import Estimates
from pepweave.models.statistics.base import Test
from pepweave.preprocessing.imputation import GAP_MODELS
from pepweave.preprocessing.imputation.gaps import draw_guesses, with_guesses
from pepweave.preprocessing.rollup import roll_up
from pepweave.typedefs import Choice

_CELLS_IN_A_BATCH = 500_000
_KEPT = ("log2_fc", "statistic", "df")  # of each imputation, for the vote


class Imputations(TypedDict):
    """The keyword arguments of `fit_imputations` that say how to impute."""

    draws: int
    imputation: Choice  # with its `seed`
    rollup: Choice | None  # None where features are tested
    keep_draws: bool


def fit_imputations(
    matrix: Matrix,
    model: Model,
    *,
    statistics: Choice,
    imputation: Choice,
    draws: int,
    rollup: Choice | None = None,
    keep_draws: bool = False,
) -> Fit:
    """Test the contrasts on `draws` imputations of a matrix, and pool the results.

    `matrix` still has its gaps. With `keep_draws`, each imputation's own results are kept for the vote.
    """
    gap_options: dict[str, Any] = dict(imputation)
    rng = np.random.default_rng(gap_options.pop("seed"))
    gaps = GAP_MODELS[gap_options.pop("method")](matrix, **gap_options)
    fillings = islice(draw_guesses(matrix, gaps, rng), draws)

    matrix = replace(matrix, messages=(*matrix.messages, *gaps.messages))
    matrix = matrix.noting(f"{len(gaps.mean):,} gaps were imputed {draws} times.")

    def prepare(filling: Floats) -> tuple[Matrix, Test]:
        filled = with_guesses(matrix, filling)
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
    kept = np.empty((len(_KEPT), draws if keep_draws else 0, len(pools), len(tested.values)))
    for draw, estimates in enumerate(outcomes):
        for at, each in enumerate(estimates):
            pools[at].add(each)
            if keep_draws:
                kept[0, draw, at] = each.effect[:, 0]
                kept[1, draw, at], kept[2, draw, at] = each.decisive()
    fit = tabulate(tested, model, [pool.pooled() for pool in pools], test)
    if not keep_draws:
        return fit
    by_row = kept.reshape(len(_KEPT), draws, -1)
    by_row[:, :, fit.table["note"] != ""] = np.nan
    return replace(fit, draws={name: cells.T for name, cells in zip(_KEPT, by_row, strict=True)})


def _fit_once(matrix: Matrix, test: Test) -> Sequence[Estimates]:
    return test.conclude(test.summarize(matrix.values))


def _refit_rows_with_gaps(values: Floats, fillings: Iterator[Floats], test: Test) -> Iterator[Sequence[Estimates]]:
    """Yield each imputation's estimates.

    Complete rows are fitted once. What spans the rows, such as the variance prior, is redone in every draw.
    """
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
