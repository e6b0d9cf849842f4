"""The samples before and after their batches and covariates were taken out."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pepweave.analyses import DEFAULT_TYPE
from pepweave.assessment.summary.hits import heatmap_words
from pepweave.output.figures.canvas import Plot, condition_keys, frame
from pepweave.output.figures.colours import INK, condition_colour, condition_marker
from pepweave.output.figures.heatmap import heatmap_plot
from pepweave.output.figures.labels import label
from pepweave.typedefs import Settings, Tables

SECTION = "batches"
_CAUTION = "The adjusted values are for plots, and not for new tests."
_STAGES = {"before": "Before adjustment", "after": "After adjustment"}


def batch_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    if "pca_adjusted" not in tables:
        return
    pca, samples = tables["pca_adjusted"].fillna({"batch": "", "factor": ""}), tables["samples"]
    runs = pca.drop_duplicates("sample")
    pools = [("QC runs", Line2D([], [], color=INK, marker="x", linestyle=""))] * bool(runs["is_qc"].any())
    numbers = samples.set_index("sample")["condition_number"]
    caption = f"Replicates should cluster once the batches and covariates are taken out. {_CAUTION}"
    figure = _components(pca, pca["sample"].map(numbers), [*condition_keys(samples), *pools])
    yield Plot(figure, "pca_adjusted", SECTION, "Principal components before and after adjustment", caption)
    if factor := runs["factor"].iloc[0]:
        batches = pd.Index(runs.loc[~runs["is_qc"], "batch"].unique())
        named = [f"{label(factor, most=12)} {name}" for name in batches]
        keys = condition_keys(pd.DataFrame({"condition": named, "condition_number": range(1, len(batches) + 1)}))
        figure = _components(pca, pd.Series(batches.get_indexer(pca["batch"]) + 1, pca.index), [*keys, *pools])
        caption = f"The same points by their {factor}, whose levels should mix after the adjustment. {_CAUTION}"
        yield Plot(figure, "pca_adjusted_by_batch", SECTION, f"Principal components by {factor}", caption)
    yield from _heatmaps(tables, runs["sample"].tolist(), heatmap_words(settings.get("type", DEFAULT_TYPE))["label"])


def _components(pca: pd.DataFrame, numbers: pd.Series, keys: list[Any]) -> Any:
    figure, panels = frame(rows=2, height=2.2, top=0.75, keys=keys)
    for axes, (stage, title) in zip(panels, _STAGES.items(), strict=True):
        _scatter(axes, pca.assign(number=numbers)[pca["stage"] == stage])
        axes.set_title(title)
    return figure


def _scatter(axes: Axes, stage: pd.DataFrame) -> None:
    first, second = (stage[stage["component"] == each] for each in (1, 2))
    points = first.assign(x=first["score"], y=second["score"].fillna(0).to_numpy())
    for number, rows in points[~points["is_qc"]].groupby("number"):
        style: Any = {"color": condition_colour(int(number)), "marker": condition_marker(int(number)), "linestyle": ""}
        axes.plot(rows["x"], rows["y"], markersize=6 if len(points) <= 50 else 4.5, mec="white", mew=0.4, **style)
    axes.plot(points["x"][points["is_qc"]], points["y"][points["is_qc"]], "x", color=INK, markersize=5)
    axes.margins(0.1)
    shares = [each["variance_explained"].fillna(0).iloc[0] for each in (first, second)]
    axes.set(xlabel=f"Component 1 ({shares[0]:.1%} of the variance)", ylabel=f"Component 2 ({shares[1]:.1%})")


def _heatmaps(tables: Tables, names: list[str], value: str) -> Iterator[Plot]:
    """The rows of each heat map of the hits, with the samples by condition."""
    table = tables["abundances_adjusted"]
    words = {"label": value, "caption": f"The hits of the plain heat map, less batches and covariates. {_CAUTION}"}
    for view, cells in tables["heatmap"].groupby("view", sort=False):
        hits = cells.drop_duplicates("id")
        own = table[table["id"].isin(hits["id"])].drop_duplicates("id")
        values = own.iloc[:, 3:].apply(pd.to_numeric).set_axis(names, axis=1).set_axis(own["id"])
        samples = tables["samples"].set_index("sample").loc[cells["sample"].unique()]
        samples = samples.iloc[pd.factorize(samples["condition_number"])[0].argsort(kind="stable")]
        values = values.loc[hits["id"], samples.index]
        if values.notna().any(axis=None):
            centred = values.sub(values.mean(axis=1), axis=0).to_numpy(float).ravel()
            shown = hits.loc[hits.index.repeat(len(samples))].assign(value=centred)
            figure = heatmap_plot(str(view), shown, samples, words).figure
            figure.axes[0].set_title(f"{label(str(view), most=24)}, adjusted")
            yield Plot(figure, f"adjusted_hits_{view}", SECTION, "Heat map after adjustment", words["caption"])
