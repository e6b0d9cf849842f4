"""An analysis's folder of figures: each as SVG and PNG, and `index.json`, which lists them for the report."""

import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pepweave.figures.canvas import WIDTH, Plot, house_style
from pepweave.figures.comparison import comparison_plots
from pepweave.figures.differential import differential_plots
from pepweave.figures.enrichment import enrichment_plots
from pepweave.figures.evaluation import evaluation_plots
from pepweave.figures.heatmap import heatmap_plots
from pepweave.figures.metaprotein import metaprotein_plots
from pepweave.figures.metaprotein_predictions import prediction_plots
from pepweave.figures.quality import quality_plots
from pepweave.figures.ratio_results import ratio_result_plots
from pepweave.figures.ratio_runs import ratio_quality_plots
from pepweave.figures.similarity import similarity_plots
from pepweave.figures.timecourse import course_result_plots
from pepweave.figures.timecourse_steps import course_quality_plots, example_plots
from pepweave.paths import unique_name
from pepweave.storage.files import json_text, whole_file, write_text

Plotter = Callable[[Mapping[str, pd.DataFrame], Mapping[str, Any]], Iterator[Plot]]

TYPES: dict[str, tuple[Plotter, ...]] = {
    "differential": (quality_plots, differential_plots, evaluation_plots, comparison_plots),
    "metaprotein": (quality_plots, metaprotein_plots, prediction_plots),
    "saved_model": (quality_plots, prediction_plots),
    "ratio": (ratio_quality_plots, ratio_result_plots, evaluation_plots),
    "similarity": (quality_plots, similarity_plots),
    "timecourse": (quality_plots, course_quality_plots, course_result_plots, example_plots),
}
FOR_EVERY_TYPE: tuple[Plotter, ...] = (heatmap_plots, enrichment_plots)


def write_figures(
    tables: Mapping[str, pd.DataFrame], folder: str | Path, *, analysis_type: str, settings: Mapping[str, Any]
) -> None:
    with house_style():
        plotters = (*TYPES[analysis_type], *FOR_EVERY_TYPE)
        plots = (plot for plotter in plotters for plot in plotter(tables, settings))
        # Figures are named after the data, so a clash with a user's file cannot be refused before the run.
        taken = {path.stem.casefold() for path in Path(folder).glob("*") if path.suffix.lower() in (".svg", ".png")}
        index = [_save(plot, Path(folder), unique_name(plot.name, taken)) for plot in plots]
    write_text(json_text(index), Path(folder, "index.json"))


def draw_into(*, tables: Mapping[str, pd.DataFrame], output: str, kind: str, settings: Mapping[str, Any]) -> None:
    """`output` is the folder's `index.json`."""
    write_figures(tables, Path(output).parent, analysis_type=kind, settings=settings)


def _save(plot: Plot, folder: Path, stem: str) -> dict[str, Any]:
    for axes in plot.figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if not axis.get_label_text():
                axis.set_label_coords(0, 0)  # or every tick is measured, to place a label that is not there
    svg, png = folder / f"{stem}.svg", folder / f"{stem}.png"
    with whole_file(svg) as partial:
        plot.figure.savefig(partial, format="svg", metadata={"Date": None})
    with whole_file(png) as partial:
        plot.figure.savefig(partial, format="png", pil_kwargs={"compress_type": zlib.Z_RLE})
    return {
        "file": f"{stem}.svg",
        "png": f"{stem}.png",
        "section": plot.section,
        "contrast": plot.contrast,
        "title": plot.title,
        "caption": plot.caption,
        "width": round(100 * plot.figure.get_figwidth()),
        "height": round(100 * plot.figure.get_figheight()),
        "wide": bool(plot.figure.get_figwidth() > WIDTH),
    }
