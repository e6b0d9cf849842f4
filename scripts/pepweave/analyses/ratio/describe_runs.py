"""The tables that describe a ratio analysis's runs: Table I and Figs. 1 to 4 of Ting et al. 2009."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import ABOVE, BELOW, PAIR, RUN
from pepweave.analyses.ratio.normalization import run_trends
from pepweave.analyses.ratio.peptides import one_label_only, peptide_ratios, peptides_by_protein
from pepweave.arrays import Floats
from pepweave.io.readers.export import LABELS
from pepweave.matrix import ABUNDANCE, Matrix
from pepweave.preprocessing.filtering.proteins import has_one_row_each
from pepweave.preprocessing.normalization.curve import robust_curve
from pepweave.typedefs import Arguments

MOST_DRAWN = 24  # runs
MOST_POINTS = 3000  # in one MA plot


def peptide_counts(read: Matrix, filters: Arguments) -> pd.DataFrame:
    """For each ratio column: its good peptide ratios and their proteins, before any protein is dropped for too few."""
    ratios = peptide_ratios(read, **{**filters, "min_features": 1, "min_features_per_run": 1})
    peptides = peptides_by_protein(ratios).drop(index="", errors="ignore").to_numpy()
    return pd.DataFrame(
        {
            "peptide_ratios": ratios.observed.sum(axis=0),
            "proteins_1_peptide": (peptides >= 1).sum(axis=0),
            "proteins_2_peptides": np.nan if has_one_row_each(read) else (peptides >= 2).sum(axis=0),
        }
    )


def run_table(before: Matrix, after: Matrix, *, counts: pd.DataFrame, span: float) -> pd.DataFrame:
    """Summarize each run, as in the paper's Table I. Ratios are linear, the heavier label over the lighter."""
    names = {"sample": "sample", RUN: "run", PAIR: "labels", ABOVE: "numerator", BELOW: "denominator"}
    table = before.samples[list(names)].rename(columns=names).join(counts)
    linear = pd.DataFrame(np.exp2(before.values))
    trends = run_trends(before, span=span) if ABUNDANCE in before.layers else []
    return table.assign(
        used=before.observed.sum(axis=0),
        median=np.exp2(pd.DataFrame(before.values).median()),
        min=linear.min(),
        max=linear.max(),
        sd=linear.std(),
        trend_log2=[trend.size for trend in trends] or np.nan,
        trend_p_value=[trend.p_value for trend in trends] or np.nan,
        median_after=np.exp2(pd.DataFrame(after.values).median()),
    )


def ratio_table(before: Matrix, after: Matrix) -> pd.DataFrame:
    rows, columns = np.nonzero(before.observed)
    peptides = before.layers.get("n_observed", before.observed)[rows, columns].astype(int)
    return (
        _names(before, rows, columns)
        .rename(columns={"feature": "id"})
        .assign(
            log2_before=before.values[rows, columns],
            log2_after=after.values[rows, columns],
            abundance=_abundance(before)[rows, columns],
            peptides=peptides,
        )
    )


def single_label_table(runs: Matrix) -> pd.DataFrame:
    alone, parts = one_label_only(runs), []
    for label in LABELS:
        log2 = runs.layers.get(label, np.broadcast_to(np.nan, alone.shape))
        rows, columns = np.nonzero(alone & ~np.isnan(log2))
        carried = runs.samples[label].to_numpy()[columns] if label in runs.samples else ""
        own = {"label": label, "condition": carried, "intensity": np.exp2(log2[rows, columns])}
        parts.append(_names(runs, rows, columns).assign(**own))
    return pd.concat(parts).sort_values(["protein", "feature"], kind="stable", ignore_index=True)


def detection_table(proteins: Matrix) -> pd.DataFrame:
    """Fig. 4: how many proteins have a ratio in exactly, and in at least, each number of runs."""
    in_run = pd.get_dummies(proteins.samples[RUN]).to_numpy(float)
    counts = np.bincount((proteins.observed @ in_run > 0).sum(axis=1), minlength=in_run.shape[1] + 1)[1:]
    return pd.DataFrame({"runs": np.arange(len(counts)) + 1, "count": counts, "at_least": counts[::-1].cumsum()[::-1]})


def ma_table(stages: Mapping[str, Matrix], *, span: float) -> pd.DataFrame:
    """What the MA plots draw: runs and points are thinned evenly, but each lowess curve is fitted to all its points."""
    parts = []
    for stage, matrix in stages.items():
        for column in _evenly(len(matrix.samples), MOST_DRAWN):
            x, y = _abundance(matrix)[:, column], matrix.values[:, column]
            x, y = (each[~np.isnan(x + y)] for each in (x, y))
            shown = np.lexsort((y, x))[_evenly(len(x), MOST_POINTS)]
            points = {"abundance": x[shown], "log2_ratio": y[shown], "lowess": robust_curve(x, y, span=span)[shown]}
            parts.append(pd.DataFrame({"sample": matrix.sample_names[column], "stage": stage, **points}))
    return pd.concat(parts, ignore_index=True).round(4)


def _evenly(count: int, most: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _abundance(matrix: Matrix) -> Floats:
    return matrix.layers.get(ABUNDANCE, np.broadcast_to(np.nan, matrix.values.shape))


def _names(matrix: Matrix, rows: np.ndarray, columns: np.ndarray) -> pd.DataFrame:
    names = matrix.features[["feature", "protein", "gene"]].iloc[rows].reset_index(drop=True)
    return names.assign(sample=matrix.samples["sample"].array[columns])
