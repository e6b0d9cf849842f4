"""The figures of a time course's tests and patterns."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from pepweave.analyses.timecourse.figures.axes import name_times, time_axis
from pepweave.assessment.summary.hits import unit
from pepweave.output.figures.canvas import WIDTH, Plot, frame, key, line_key
from pepweave.output.figures.choice import labelled_in
from pepweave.output.figures.colours import FAINT, INK, MUTED, NEUTRAL, condition_colour
from pepweave.output.figures.contrasts import p_histogram
from pepweave.output.figures.labels import gene_or, label, labels, longest, name_rows, stress
from pepweave.typedefs import Settings, Tables

SECTION = "patterns"
_SERIES = ["id", "protein", "group"]
_MOST_NAMED = 50
_MOST_LINES = 150
_MOST_LABELLED = 24
_SELECTED = "Where a pattern is made of peptides chosen for changing, its p-value is small by construction."
_CHANGE = "log2 fold change from the first value"


def course_result_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    for test, rows in tables["timecourse"].groupby("test", sort=False):
        if rows["p_value"].notna().any():
            plot = replace(p_histogram(rows["p_value"].dropna(), str(test), settings), section="tests")
            selected = unit(settings) == "protein" and settings.get("protein_test") == "patterns"
            yield replace(plot, caption=_SELECTED) if selected else plot
    shapes = tables["shapes"].dropna(subset="shape").sort_values(["shape", "peak_time", "amplitude", *_SERIES])
    if len(shapes):
        values = tables["patterns"].pivot(index=_SERIES, columns="time", values="value")
        hits = tables["timecourse"][tables["timecourse"]["significant"].eq(True)]
        yield heat_map(values, shapes, settings, hits=len(hits.drop_duplicates(["id", "protein"])))
        yield shapes_plot(values, shapes, settings)
    if (asked := labelled_in(settings).among(tables["patterns"])).any():
        yield labelled_plot(tables["patterns"][asked], tables["timecourse"], settings)


def labelled_plot(patterns: pd.DataFrame, results: pd.DataFrame, settings: Settings) -> Plot:
    """The courses that `labels` asks for, whether or not they change: every protein's best, then its next best."""
    rows = results[results["id"].isin(patterns["id"])].sort_values("q_value", kind="stable").drop_duplicates("id")
    shown = rows.iloc[rows.groupby("protein").cumcount().argsort(kind="stable")].head(_MOST_LABELLED)
    colours = {group: condition_colour(number) for number, group in enumerate(patterns["group"].unique(), 1)}
    keys = [line_key(group, colour) for group, colour in colours.items()] if len(colours) > 1 else []
    columns = max(1, min(2 if len(shown) <= 6 else 4, len(shown)))
    layout: dict[str, Any] = {"rows": max(1, ceil(len(shown) / columns)), "width": WIDTH * max(1, columns / 2)}
    figure, panels = frame(columns=columns, height=1.2, top=0.6, keys=keys, **layout)
    start, end = patterns["time"].min(), patterns["time"].max()
    margin = 0.05 * (end - start) or 1
    for axes, name, row in zip(panels, labels(gene_or(shown, "id")), shown.to_dict("records"), strict=False):
        axes.axhline(0, color=MUTED, linewidth=0.6)
        for group, own in patterns[patterns["id"] == row["id"]].dropna(subset="value").groupby("group"):
            axes.plot(own["time"], own["value"], "o-", color=colours[group], ms=3)
        low, high = axes.get_ylim()
        axes.set(xlim=(start - margin, end + margin), ylim=(min(low, -1), max(high, 1)))  # so that noise looks small
        axes.set_title(f"{name}\n{'significant' if row['significant'] is True else 'not significant'}", fontsize=9)
        axes.locator_params(nbins=4)
    for axes in panels[: len(shown)][-columns:]:
        axes.set_xlabel(time_axis(settings))
    for axes in panels[::columns]:
        axes.set_ylabel("log2 fold change")
    for axes in panels[len(shown) :]:
        axes.set_visible(False)
    caption = f"The {unit(settings)}s named under `labels`, each as its change from its first value."
    if len(shown) < len(rows):
        caption += f" These are {len(shown)} of the {len(rows):,}."
    return Plot(figure, "labelled", SECTION, f"The labelled {unit(settings)}s", caption)


def heat_map(values: pd.DataFrame, shapes: pd.DataFrame, settings: Settings, *, hits: int) -> Plot:
    """Plot a heat map with a row for each significant series, and a panel for each group."""
    rows = shapes.drop_duplicates(["id", "protein"])
    groups = values.index.unique("group")
    named = len(rows) <= _MOST_NAMED
    names = labels(gene_or(rows, "id")) if named else []
    height = float(np.clip(0.13 * len(rows), 1.6, 6.5)) if named else 4.2
    left, width = 0.45 + longest(names, size=7.5), WIDTH if len(groups) < 3 else 2 * WIDTH
    right = 1.55 if len(groups) == 1 else 0.95  # the shapes are named beside a lone panel
    figure, panels = frame(columns=len(groups), width=width, height=height, left=left, right=right, bottom=0.7)
    figure.subplots_adjust(wspace=0.08)
    cells = [_rows(values, rows.assign(group=group)) for group in groups]
    reach = max(float(np.nanquantile(np.abs(cells), 0.98)), 0.1)
    colours = colormaps["RdBu_r"].with_extremes(bad=FAINT)
    for axes, group, own in zip(panels, groups, cells, strict=True):
        # `nearest` keeps the file small however many rows there are.
        image = axes.imshow(own, cmap=colours, vmin=-reach, vmax=reach, aspect="auto", interpolation="nearest")
        axes.set(title=label(group), xlabel=time_axis(settings), yticks=[])
        name_times(axes, values.columns)
    if named:
        stress(name_rows(panels[0], names, size=7.5), labelled_in(settings).among(rows))
    else:
        panels[0].set_ylabel(f"{len(rows):,} {unit(settings)}s")
    if len(groups) == 1:
        _mark_shapes(panels[0], rows["shape"])
    box = panels[-1].get_position()
    place = (1 - 0.8 / width, box.y0 + 0.1 * box.height, 0.12 / width, 0.8 * box.height)
    figure.colorbar(image, cax=figure.add_axes(place), extend="both", label="log2 fold change")
    caption = (
        f"Each row is a significant {unit(settings)}, sorted by shape: red is above its first value, "
        "blue below, and grey has no value."
    )
    if len(rows) < hits:
        caption += f" Only the {len(rows):,} of {hits:,} hits that have a shape are drawn."
    return Plot(figure, "heat_map", SECTION, "Heat map of the patterns", caption)


def shapes_plot(values: pd.DataFrame, shapes: pd.DataFrame, settings: Settings) -> Plot:
    kinds = list(shapes.groupby("shape"))
    columns = min(2, len(kinds))
    line = f"one {unit(settings)}" + " in one group" * (len(values.index.unique("group")) > 1)
    keys = [line_key(line, FAINT), key("median", INK, linestyle="-")]
    figure, panels = frame(rows=ceil(len(kinds) / columns), columns=columns, height=1.2, top=0.5, keys=keys)
    times = values.columns.to_numpy(float)
    for axes, (shape, rows) in zip(panels, kinds, strict=False):
        own = _rows(values, rows)
        drawn = own[:: ceil(len(own) / _MOST_LINES)]
        lines = [np.column_stack([times, each])[~np.isnan(each)] for each in drawn]
        axes.add_collection(LineCollection(lines, color=NEUTRAL, linewidth=0.6, alpha=0.45, rasterized=True))
        axes.axhline(0, color=MUTED, linewidth=0.6)
        median = pd.DataFrame(own, columns=times).median().dropna()
        axes.plot(median, "o-", color=INK, linewidth=1.5, ms=3)
        axes.set_title(f"Shape {shape} (n = {len(rows):,})")
        axes.locator_params(nbins=4)
    for axes in panels[: len(kinds)][-columns:]:
        axes.set_xlabel(time_axis(settings))
    for axes in panels[len(kinds) :]:
        axes.set_visible(False)
    figure.supylabel(_CHANGE if len(kinds) > 2 else "log2 fold change", fontsize=9.5, y=0.58)
    caption = (
        f"Each panel holds patterns that rise and fall alike, whatever their size; at most {_MOST_LINES} are drawn."
    )
    return Plot(figure, "shapes", SECTION, "Shapes", caption)


def _rows(values: pd.DataFrame, series: pd.DataFrame) -> np.ndarray:
    return values.reindex(pd.MultiIndex.from_frame(series[_SERIES])).to_numpy(float)


def _mark_shapes(axes: Axes, shapes: pd.Series) -> None:
    sizes = shapes.value_counts(sort=False)
    ends = sizes.cumsum() - 0.5
    for end in ends.iloc[:-1]:
        axes.axhline(end, color=INK, linewidth=0.7)
    side = axes.secondary_yaxis("right")
    side.set_yticks(ends - sizes / 2, [f"Shape {shape}" for shape in sizes.index], fontsize=8)
    side.tick_params(length=0)
