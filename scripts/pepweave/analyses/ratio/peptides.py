"""From labelled runs to the peptide ratios that are good enough to use."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import PAIR, RUN, ratio_columns
from pepweave.arrays import Bools, Floats
from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import LABELS, RATIOS
from pepweave.matrix import ABUNDANCE, Matrix
from pepweave.preprocessing.filtering import filter_features
from pepweave.preprocessing.filtering.proteins import has_one_row_each
from pepweave.preprocessing.filtering.selection import without_samples
from pepweave.preprocessing.filtering.variation import check_varies


def peptide_ratios(
    matrix: Matrix,
    *,
    without: Sequence[str] = (),
    min_signal_to_noise: float = 5,
    min_regression: float = 0.8,
    min_regression_at_tenfold: float = 0.7,
    min_features_per_run: int = 1,
    **filters: Any,
) -> Matrix:
    """Log2 ratios of the heavier label over the lighter, with the layer `abundance` for MA plots where there is one."""
    runs = without_samples(matrix, without)
    columns = ratio_columns(runs.samples)
    of_run = pd.Index(runs.sample_names).get_indexer(columns[RUN])
    ratios = _all_ratios(runs, columns, of_run)
    alone = one_label_only(runs)
    ratios = ratios.noting(f"{alone.sum():,} times a peptide has one label only in a run, which gives no ratio.")
    never_paired = np.asarray(alone.any(axis=1) & ~ratios.observed.any(axis=1))
    ratios = ratios.drop_features(never_paired, step="filter", reason="seen with one label only")
    if "signal_to_noise" in runs.layers and min_signal_to_noise > 0:
        faint = runs.layers["signal_to_noise"][:, of_run] < min_signal_to_noise
        ratios = _blank(ratios, faint[ratios.features["_row"]], f"signal-to-noise below {min_signal_to_noise:g}")
    if "ratio_fit" in runs.layers and min_regression > 0:
        tenfold = np.minimum(np.abs(ratios.values) / np.log2(10), 1)
        least = min_regression + (min(min_regression_at_tenfold, min_regression) - min_regression) * tenfold
        poor = runs.layers["ratio_fit"][:, of_run][ratios.features["_row"]] < least**2
        ratios = _blank(ratios, poor, "a poor regression of the two labels' signals")
    if not ratios.observed.any():
        raise InputError("no ratio passes the filters on signal-to-noise and regression. Lower them in `filter`.")
    if (empty := ~ratios.observed.any(axis=0)).any():
        raise InputError(
            f"no ratio is left in {quoted(columns['sample'][empty])}: no peptide has both labels and passes the "
            "filters. If these runs are fractions, give those of a sample one name and number them in a column "
            "`fraction`. Otherwise take them out of the sheet, or leave an unused label's cell empty."
        )
    stands_alone = has_one_row_each(ratios)
    ratios = filter_features(replace(ratios, features=ratios.features.drop(columns="_row")), **filters)
    if min_features_per_run > 1 and not stands_alone:
        reason = f"its protein has fewer than {min_features_per_run} peptides in each run"
        peptides = peptides_by_protein(ratios).loc[ratios.features["protein"]].to_numpy()
        ratios = _blank(ratios, peptides < min_features_per_run, reason)
    if not ratios.observed.any():
        raise InputError(f"no protein has {min_features_per_run} peptides in one run. Lower `min_features_per_run`.")
    check_varies(ratios)
    return ratios


def one_label_only(runs: Matrix) -> Bools:
    """Features x runs: an intensity for one label and no ratio."""
    labels = sum(~np.isnan(runs.layers[label]) for label in LABELS if label in runs.layers)
    ratios = sum(~np.isnan(runs.layers[pair]) for pair in RATIOS if pair in runs.layers)
    return np.broadcast_to((labels == 1) & (ratios == 0), runs.values.shape)


def peptides_by_protein(ratios: Matrix) -> pd.DataFrame:
    """The distinct peptides that each protein has in each column. Charge states and modified forms count once."""
    features = ratios.features
    sequences = features.get("peptide", features["feature"]).replace("", np.nan).fillna(features["feature"])
    return pd.DataFrame(ratios.observed).groupby([features["protein"], sequences]).any().groupby(level=0).sum()


def _all_ratios(runs: Matrix, columns: pd.DataFrame, of_run: np.ndarray) -> Matrix:
    if not set(runs.layers) & set(RATIOS):
        raise InputError(
            "the data have no labels. A ratio analysis needs a labelled export, or a long table with `light` and "
            "`heavy`, or `ratio`. Give each run one row of the sheet, with no `channel`."
        )
    values, abundance = (np.full((len(runs.values), len(columns)), np.nan) for _ in range(2))
    for column, (pair, run) in enumerate(zip(columns[PAIR], of_run, strict=True)):
        values[:, column] = _ratio(runs, pair)[:, run]
        if "signal_to_noise" in runs.layers:
            signal = runs.layers["signal_to_noise"][:, run]
            abundance[:, column] = np.log10(np.where(signal > 0, signal, np.nan))
        elif all(label in runs.layers for label in pair.split("/")):
            abundance[:, column] = sum(runs.layers[label][:, run] for label in pair.split("/")) / 2 * np.log10(2)
    abundance[np.isnan(values)] = np.nan
    ratios = Matrix.of(values, runs.features.assign(_row=np.arange(len(values))), columns)
    ratios = replace(ratios, removals=runs.removals, messages=runs.messages)
    if np.isnan(abundance).all():
        return ratios.noting("The export has ratios alone, so there is no abundance for MA plots.")
    axis = "signal-to-noise" if "signal_to_noise" in runs.layers else "intensity"
    note = f"The abundance in each run's MA plot is the mean log10 {axis}."
    return replace(ratios, layers={ABUNDANCE: abundance}).noting(note)


def _ratio(runs: Matrix, pair: str) -> Floats:
    """The export's own ratio; of three labels, it may give only two."""
    if pair in runs.layers:
        return runs.layers[pair]
    signs = dict(zip(RATIOS, (1, -1, -1), strict=True))  # log H/L - log M/L - log H/M = 0
    others = [other for other in RATIOS if other != pair]
    if not all(other in runs.layers for other in others):
        raise InputError(
            f"the sheet uses the labels {pair}, and the export has no such ratio. Check its label columns."
        )
    return np.asarray(-sum(signs[other] * runs.layers[other] for other in others) / signs[pair])


def _blank(ratios: Matrix, cells: Bools, reason: str) -> Matrix:
    """Take out single ratios, and the rows that are left with none."""
    cells = cells & ratios.observed
    layers = {name: np.where(cells, np.nan, layer) for name, layer in ratios.layers.items()}
    left = replace(ratios.with_values(np.where(cells, np.nan, ratios.values)), layers=layers)
    emptied = np.asarray(cells.any(axis=1) & ~left.observed.any(axis=1))
    if cells.any():
        rows = f"{emptied.sum():,} whole rows went with them" if emptied.any() else "No whole row went with them"
        left = left.noting(f"{cells.sum():,} ratios were removed: {reason}. {rows}.")
    return left.drop_features(emptied, step="filter", reason=f"no ratio left: {reason}")
