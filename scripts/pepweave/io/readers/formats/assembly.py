"""Turns rows, each of one feature in one run, into a matrix of features x (runs x channels)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints
from pepweave.errors import InputError
from pepweave.io.readers.dates import is_date
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.formats.limits import check_size

_MERGED = {
    "sum": "repeats of a feature in a run, summed",
    "max": "repeats of a feature in a run, the largest taken",
    "once": "rows that repeat a feature's quantity in a run",
}


@dataclass(frozen=True, eq=False)
class Rows:
    feature: Ints  # a row of the feature table
    run: Ints
    values: Floats  # log2, rows x channels
    layers: Mapping[str, Floats]  # a number for each row


def assemble(
    rows: Rows,
    features: pd.DataFrame,
    ledger: Ledger,
    *,
    runs: int,
    repeats: str,
    ratios: Bools | None = None,
    place: Callable[[int], str] | None = None,
) -> tuple[pd.DataFrame, Floats, dict[str, Floats]]:
    """The features, values and layers of the ledger's kept rows. Every feature must have a row.

    Columns go run by run. `repeats` is "refuse", "sum", "max", "once" or "keep". `ratios` marks the channels that hold
    ratios: where others are summed, these and the layers take their median.
    """
    channels = rows.values.shape[1]
    ratios = np.zeros(channels, dtype=bool) if ratios is None else ratios
    check_size(len(features), runs * channels)
    cells = np.multiply(rows.feature, runs, dtype=np.intp)
    cells += rows.run
    taken = np.zeros(len(features) * runs, dtype=bool)
    taken[cells] = True
    if np.count_nonzero(taken) < len(cells):
        if repeats == "refuse":
            row = int(pd.Series(cells).duplicated().argmax())
            feature = rows.feature[row]
            remedy = (
                "A spreadsheet may have turned two genes into this date. Restore their names."
                if is_date(features["feature"])[feature]
                else "Name the rows apart, or set the dataset's `repeats` to `sum`, `max` or `keep`."
            )
            raise InputError(
                f'feature "{features["feature"].iloc[feature]}" is listed twice for one sample. {remedy}',
                place=place(row) if place else None,
            )
        if repeats == "keep":
            rows, features = _told_apart(rows, cells, features, ratios)
            check_size(len(features), runs * channels)
        else:
            rows = _summed(rows, cells, ratios) if repeats == "sum" else _largest(rows, cells, ratios)
            ledger.reduce_to(len(rows.run), _MERGED[repeats])
        cells = rows.feature.astype(np.intp) * runs + rows.run
    ledger.reduce_to(len(features), "rows merged into features, across runs")

    def spread(values: Floats) -> Floats:
        if values.shape == (len(features) * runs, channels) and (cells[1:] > cells[:-1]).all():  # as in a wide table
            return np.ascontiguousarray(values).reshape(len(features), -1)
        grid = np.full((len(features) * runs, channels), np.nan)
        if channels == 1:
            grid.ravel()[cells] = values.ravel()
        else:
            grid[cells] = values
        return grid.reshape(len(features), -1)

    return features, spread(rows.values), {name: spread(layer[:, None]) for name, layer in rows.layers.items()}


def features_with_unequal_rows(rows: Rows, *, runs: int) -> Ints:
    """The features that have different values in one run, beyond rounding."""
    cells, distinct = pd.factorize(np.multiply(rows.feature, runs, dtype=np.intp) + rows.run)
    unequal = np.zeros(len(cells), dtype=bool)
    for values in rows.values.T if len(distinct) < len(cells) else ():
        largest = np.full(len(distinct), np.nan)
        np.fmax.at(largest, cells, values)
        unequal |= largest[cells] - values > 0.01
    return np.unique(rows.feature[unequal])


def _taken(rows: Rows, which: Ints) -> Rows:
    layers = {name: layer[which] for name, layer in rows.layers.items()}
    return Rows(rows.feature[which], rows.run[which], rows.values[which], layers)


def _starts(sorted_cells: Ints) -> Ints:
    return np.flatnonzero(np.diff(sorted_cells, prepend=-1))


def _by_strength(rows: Rows, cells: Ints, ratios: Bools) -> Ints:
    """Rows by cell, the strongest first. The numbers themselves break ties, so the file's order does not matter."""
    total = np.nansum(np.exp2(rows.values[:, ~ratios]), axis=1)
    ties = (*(-layer for layer in rows.layers.values()), *(rows.values.T if len(ratios) > 1 or ratios[0] else ()))
    return np.lexsort((*ties, -total, cells))


def _largest(rows: Rows, cells: Ints, ratios: Bools) -> Rows:
    """Take the strongest row of each feature in each run. Whole rows are taken, so that channels stay paired."""
    if len(ratios) == 1 and not rows.layers:  # the rows of fragments run to many millions, so spare the sort
        codes, distinct = pd.factorize(cells)
        largest, examples = np.full(len(distinct), np.nan), np.empty(len(distinct), dtype=np.intp)
        np.fmax.at(largest, codes, rows.values[:, 0])
        examples[codes] = np.arange(len(codes))
        return Rows(rows.feature[examples], rows.run[examples], largest[:, None], {})
    order = _by_strength(rows, cells, ratios)
    return _taken(rows, order[_starts(cells[order])])


def _summed(rows: Rows, cells: Ints, ratios: Bools) -> Rows:
    order = np.argsort(cells, kind="stable")
    starts = _starts(cells[order])
    sums = np.add.reduceat(np.nan_to_num(np.exp2(rows.values[order]), copy=False), starts)
    values = np.log2(np.where(sums > 0, sums, np.nan))
    if ratios.any():
        values[:, ratios] = pd.DataFrame(rows.values[:, ratios]).groupby(cells).median()
    layers = {name: pd.Series(layer).groupby(cells).median().to_numpy() for name, layer in rows.layers.items()}
    return Rows(rows.feature[order[starts]], rows.run[order[starts]], values, layers)


def _told_apart(rows: Rows, cells: Ints, features: pd.DataFrame, ratios: Bools) -> tuple[Rows, pd.DataFrame]:
    """Name a feature's repeated rows apart.

    A feature's strongest row in a run keeps its name; the next become "name#2" and so on.
    """
    order = _by_strength(rows, cells, ratios)
    starts = _starts(cells[order])
    rank = np.empty(len(cells), dtype=np.intp)
    rank[order] = np.arange(len(cells)) - np.repeat(starts, np.diff(starts, append=len(cells)))
    most = rank.max() + 1
    pairs, codes = np.unique(rows.feature.astype(np.intp) * most + rank, return_inverse=True)
    features = features.iloc[pairs // most].reset_index(drop=True)
    suffix = ("#" + pd.Series(pairs % most + 1).astype("str")).where(pairs % most > 0, "")
    features = features.assign(feature=features["feature"] + suffix)
    if (clash := features.duplicated(["feature", "protein"])).any():
        name = features["feature"][clash].iloc[0]
        raise InputError(f'`repeats: keep` would name a repeat "{name}", which is taken. Rename that feature.')
    return Rows(codes, rows.run, rows.values, rows.layers), features
