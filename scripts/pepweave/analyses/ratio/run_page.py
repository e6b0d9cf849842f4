"""One labelled run's table and page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import PAIR
from pepweave.arrays import Floats
from pepweave.io.readers.export import LABELS, RATIOS
from pepweave.matrix import ABUNDANCE, Matrix, MatrixParts
from pepweave.output.report.charts import HEIGHT, WIDTH, Chart, histogram_chart, ma_chart
from pepweave.output.report.html import render
from pepweave.output.report.sample import warnings_about


def run_values(read: Matrix, filtered: Matrix) -> pd.DataFrame:
    """Make a run's `features.tsv`.

    A row for each feature as read, and whether each of its ratios was used. The matrices hold this run alone.
    """
    table = read.features[["feature", "protein", "gene"]].copy()
    for name, layer in read.layers.items():
        table[f"log2_{name}" if name in (*LABELS, *RATIOS) else name] = layer[:, 0]
    every, kept = (pd.MultiIndex.from_frame(each.features[["feature", "protein"]]) for each in (read, filtered))
    for pair, seen in zip(filtered.samples[PAIR], filtered.observed.T, strict=True):
        table[f"used_{pair}"] = every.isin(kept[seen])
    return table


def run_page(
    stages: Mapping[str, Matrix],
    runs: pd.DataFrame,
    *,
    sample: str,
    dataset: str,
    analysis: str,
    warnings: Sequence[str] = (),
) -> str:
    """Render a run's page.

    `stages` are the matrices `filtered`, `proteins` and `normalized` of this run, and `runs` is `runs.tsv`.
    """
    own = runs[runs["run"] == sample].to_dict("records")
    pairs = [row | _charts(stages, stages["normalized"].sample_names.index(row["sample"])) for row in own]
    names = {"sample": sample, "dataset": dataset, "analysis": analysis}
    typical = runs.median(numeric_only=True).to_dict()
    return render(
        "ratio_sample.html", pairs=pairs, typical=typical, width=WIDTH, height=HEIGHT, warnings=warnings, **names
    )


def _charts(stages: Mapping[str, Matrix], column: int) -> dict[str, Any]:
    titles = {"filtered": "Peptides", "proteins": "Before normalization", "normalized": "After normalization"}
    ratios = {role: stages[role].values[:, column] for role in titles}
    reach = max(1.0, np.ceil(np.abs(np.nan_to_num(np.concatenate(list(ratios.values())))).max()))
    ma_plots = []
    for role, title in titles.items():
        if ABUNDANCE in stages[role].layers:
            x = stages[role].layers[ABUNDANCE][:, column]
            if (known := ~np.isnan(x + ratios[role])).any():
                edges = np.array([x[known].min() - 0.1, x[known].max() + 0.1])
                chart = ma_chart(title, x[known], ratios[role][known], edges=edges, reach=reach)
                ma_plots.append(_labelled(chart, "log10 abundance", "log2 ratio"))
    histograms = [_histogram(titles[role], ratios[role], reach) for role in ("proteins", "normalized")]
    return {"histograms": histograms, "ma_plots": ma_plots}


def _histogram(title: str, ratios: Floats, reach: float) -> Chart:
    """A histogram of ratios, with the normal curve of the same mean and SD."""
    edges, known = np.linspace(-reach, reach, 61), ratios[~np.isnan(ratios)]
    normal = np.zeros(len(edges) - 1)
    if len(known) > 2 and (sd := known.std(ddof=1)) > 1e-9:
        z = ((edges[1:] + edges[:-1]) / 2 - known.mean()) / sd
        normal = np.exp(-z * z / 2) / (sd * np.sqrt(2 * np.pi)) * len(known) * np.diff(edges)
    return _labelled(histogram_chart(title, known, edges=edges, typical=normal), "log2 ratio", "Number of ratios")


def _labelled(chart: Chart, across: str, up: str) -> Chart:
    return replace(chart, x=replace(chart.x, label=across), y=replace(chart.y, label=up))


def run_files(
    *,
    read: MatrixParts,
    runs: pd.DataFrame,
    sample: str,
    dataset: str,
    analysis: str,
    warnings: pd.DataFrame | None = None,
    **steps: MatrixParts,
) -> dict[str, Any]:
    pairs = runs.loc[runs["run"] == sample, "sample"].tolist()
    stages = {role: matrix.part(pairs) for role, matrix in steps.items()}
    return {
        "table": run_values(read.part([sample]), stages["filtered"]),
        "page": run_page(
            stages, runs, sample=sample, dataset=dataset, analysis=analysis, warnings=warnings_about(pairs, warnings)
        ),
    }
