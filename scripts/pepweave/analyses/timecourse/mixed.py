"""A time course's tests and estimates where it has random terms."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, mean_observed
from pepweave.models.design.contrasts import Contrast
from pepweave.models.design.model import Model
from pepweave.models.design.random_terms import RandomTerm
from pepweave.models.linear.estimates import Estimates
from pepweave.models.linear.prior import moderate, trended_prior
from pepweave.models.mixed.shrunken import fit_shrunken

_LENDERS = 400  # rows that lend their variances to those with a test of lower rank, who may have none of their own


def mixed_estimates(
    values: Floats, design: Floats, contrasts: Sequence[Floats], random: Sequence[RandomTerm], count: Floats
) -> list[Estimates]:
    """Each contrast's estimates, moderated as in `moderated_f`. `count` is that of each row's features."""
    mean, everyone = mean_observed(values), np.ones(len(design), bool)

    def moderation(variance: Floats, df: Floats) -> tuple[Floats, Floats]:
        return moderate(variance, df, trended_prior(variance, df, by_likelihood=True, intensity=mean, count=count))

    model = Model(design, tuple(Contrast("", rows, everyone, everyone) for rows in contrasts), random=tuple(random))
    return fit_shrunken(values, model, moderation).estimates


def mixed_f(
    values: Floats, null: Floats, full: Floats, random: Sequence[RandomTerm], *, ranks: Floats, count: Floats
) -> tuple[Floats, Floats]:
    """The F statistics and p-values of `full` against `null`. `ranks` has how many parts each row can test."""

    def test(rows: Floats, counts: Floats, columns: Sequence[int]) -> Floats:
        design = np.hstack([null, full[:, columns]])
        (found,) = mixed_estimates(rows, design, [np.eye(design.shape[1])[null.shape[1] :]], random, counts)
        return np.array([found.statistic ** (2 if found.parts == 1 else 1), found.p_values()])

    every, seen = _added_columns(null, full), ~np.isnan(values)
    if not every:
        return np.full(len(values), np.nan), np.full(len(values), np.nan)
    results = test(values, count, every)
    whole = np.flatnonzero(ranks == len(every))
    lenders = whole[np.argsort(mean_observed(values[whole]), kind="stable")][:: max(1, len(whole) // _LENDERS)]
    for columns, rows in _by_columns(seen, np.flatnonzero((ranks > 0) & (ranks < len(every))), null, full).items():
        # Fewer columns may miss a lender's curve, which errs on the side of caution.
        together = np.concatenate([rows, lenders])
        results[:, rows] = test(values[together], count[together], columns)[:, : len(rows)]
    return results[0], results[1]


def _by_columns(seen: Bools, rows: Ints, null: Floats, full: Floats) -> dict[tuple[int, ...], Ints]:
    """The rows, by the columns of `full` that their gaps leave to test."""
    found = defaultdict(list)
    for row in rows:
        found[_added_columns(null[seen[row]], full[seen[row]])].append(row)
    return {columns: np.array(own) for columns, own in found.items() if columns}


def _added_columns(null: Floats, full: Floats) -> tuple[int, ...]:
    """Independent columns of `full` that, with `null`, span it."""
    null, full = (each / np.maximum(np.linalg.norm(each, axis=0), 1e-6) for each in (null, full))
    left, chosen = full - null @ np.linalg.lstsq(null, full, rcond=1e-10)[0], []
    for column in range(left.shape[1]):
        if (length := np.linalg.norm(left[:, column])) > 1e-6:
            unit = left[:, column] / length
            left = left - np.outer(unit, unit @ left)
            chosen.append(column)
    return tuple(chosen)
