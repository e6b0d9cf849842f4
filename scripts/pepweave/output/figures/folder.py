"""An analysis's folder of figures: each as SVG and PNG, and `index.json`, which lists them for the report."""

import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypedDict

import pandas as pd

from pepweave import analyses
from pepweave.assessment.summary.nouns import feature_noun
from pepweave.io.storage.files import json_text, whole_file, write_text, write_tsv
from pepweave.messages import FIGURE_MESSAGES
from pepweave.output.figures.batches import batch_plots
from pepweave.output.figures.canvas import WIDTH, Plot, Plotter, house_style
from pepweave.output.figures.choice import Choice
from pepweave.output.figures.enrichment import enrichment_plots
from pepweave.output.figures.fonts import give_fonts
from pepweave.output.figures.heatmap import heatmap_plots
from pepweave.output.figures.kinases import kinase_plots
from pepweave.paths import unique_name
from pepweave.typedefs import Settings, Tables

FOR_EVERY_TYPE: tuple[Plotter, ...] = (heatmap_plots, batch_plots, enrichment_plots, kinase_plots)


class FigureEntry(TypedDict):
    """A figure as `index.json` lists it."""

    name: str
    file: str  # the SVG, within the folder
    png: str
    section: str  # of the report
    contrast: str  # empty for a figure that is about no single one
    title: str
    caption: str
    width: int  # in hundredths of an inch, as is the height
    height: int
    wide: bool  # whether it is wider than the usual figure


def all_plots(
    tables: Tables, *, kind: str, settings: Settings, warn: Callable[[str], None] = lambda text: None
) -> Iterator[Plot]:
    """Yield an analysis's plots. Each is drawn when it is asked for, which should be inside `house_style`.

    `warn` is told what they leave out.
    """
    choice = Choice(tables, kind=kind, settings=settings)
    tables, settings = choice.narrowed(tables), {**settings, "labelled": choice.labelled, "noun": feature_noun(tables)}
    unreadable: set[str] = set()
    for plotter in (*analyses.analysis_type(kind).figures.load(), *FOR_EVERY_TYPE):
        for plot in plotter(tables, settings):
            if plot.contrast not in choice.unplotted:
                unreadable |= give_fonts(plot.figure)
                yield plot
    for text in choice.warnings:
        warn(text)
    if unreadable:
        warn(
            f'No font on this machine has all the letters of names such as "{min(sorted(unreadable), key=len)}", so '
            "the PNG figures show boxes for them. The SVG figures and the report use the reader's fonts. Install one "
            "(for Chinese, Japanese or Korean, Noto Sans CJK), delete `figures/index.json`, and run again."
        )


def write_figures(tables: Tables, folder: str | Path, *, analysis_type: str, settings: Settings) -> None:
    warnings: list[str] = []
    with house_style():
        plots = all_plots(tables, kind=analysis_type, settings=settings, warn=warnings.append)
        # Figures are named after the data, so a clash with a user's file cannot be refused before the run.
        taken = {path.stem.casefold() for path in Path(folder).glob("*") if path.suffix.lower() in (".svg", ".png")}
        index = [_save(plot, Path(folder), unique_name(plot.name, taken)) for plot in plots]
    if warnings:
        write_tsv(pd.DataFrame({"level": "warning", "text": warnings}), Path(folder, FIGURE_MESSAGES))
    write_text(json_text(index), Path(folder, "index.json"))


def draw_into(*, tables: Tables, output: str, kind: str, settings: Settings) -> None:
    """The step that writes an analysis's figures. `output` is the folder's `index.json`."""
    write_figures(tables, Path(output).parent, analysis_type=kind, settings=settings)


def _save(plot: Plot, folder: Path, stem: str) -> FigureEntry:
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
        "name": plot.name,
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
