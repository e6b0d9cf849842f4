"""How a time course was prepared and rolled up, as in Du et al. 2008, Figs. 3 to 5 and 7."""

from collections.abc import Iterator
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pepweave.analyses.timecourse.figures.axes import name_times, time_axis
from pepweave.output.figures.canvas import Plot, frame, key, line_key
from pepweave.output.figures.colours import INK, MUTED, NEUTRAL, UP, condition_colour, condition_marker
from pepweave.output.figures.labels import label
from pepweave.output.figures.quality import SECTION
from pepweave.typedefs import Settings, Tables

_STAGES = {"read": "As read", "normalized": "Normalized", "imputed": "Imputed", "reconstructed": "Reconstructed"}
_MOST_REPLICATES = 5
_WIDE = 10


def course_quality_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    yield counts_plot(tables["observation_counts"], settings)
    if "convergence" in tables and tables["convergence"]["D"].notna().any():
        yield convergence_plot(tables["convergence"])


def example_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    examples = tables["examples"]
    staged = examples["stage"].isin(list(_STAGES))
    for plotter, chosen in ((stages_plot, staged), (rollup_plot, ~staged)):
        for number, (_, rows) in enumerate(examples[chosen].groupby("id", sort=False), 1):
            yield plotter(rows, number, settings)


def counts_plot(counts: pd.DataFrame, settings: Settings) -> Plot:
    noun = settings.get("noun", "peptide")
    figure, panels = frame(columns=2, left=0.8, right=0.8, bottom=0.7)
    figure.subplots_adjust(wspace=0.08)
    panels[1].sharey(panels[0])
    panels[1].tick_params(labelleft=False)
    for axes, stage, word in zip(panels, ("read", "filtered"), ("read", "kept"), strict=True):
        own = counts[counts["stage"] == stage]
        cells = own.pivot(index="band", columns="time", values="mean_count")
        edges = np.append(0, own.groupby("band")["features"].first().cumsum())
        scale: Any = {"cmap": "cividis", "vmin": 0, "vmax": counts["samples"].max(), "rasterized": True}
        image = axes.pcolormesh(np.arange(cells.shape[1] + 1) - 0.5, edges, cells.to_numpy(), **scale)
        axes.set(title=f"{edges[-1]:,} {word}", xlabel=time_axis(settings))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        name_times(axes, cells.columns)
    panels[0].set_ylabel(f"{noun.capitalize()}s, from the most often seen")
    bar = figure.colorbar(image, cax=panels[1].inset_axes((1.07, 0.15, 0.08, 0.7)), ticks=MaxNLocator(6, integer=True))
    bar.set_label("Samples with a value")
    caption = f"Each thin row averages {noun}s that are seen about equally often; the filter should take the dark ones."
    return Plot(figure, "observation_counts", SECTION, f"How often the {noun}s were seen", caption)


def convergence_plot(convergence: pd.DataFrame) -> Plot:
    stages = list(enumerate(convergence.groupby("stage", sort=False), 1))
    keys = [
        key(str(stage).replace("_", " "), condition_colour(n), marker=condition_marker(n)) for n, (stage, _) in stages
    ]
    figure, (axes,) = frame(top=0.15, left=0.85, keys=keys)
    for number, (_, rows) in stages:
        axes.plot(rows["round"], rows["D"], color=condition_colour(number), marker=condition_marker(number), ms=4)
    axes.set(xlabel="Round", ylabel="Difference left (D, Du et al., Eq. 2)")
    if convergence["D"].max() > 100 * convergence["D"].min() > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
    axes.xaxis.set_major_locator(MaxNLocator(10, integer=True, min_n_ticks=1))
    caption = "D is how far the slopes moved since the round before, so both lines should end near zero."
    return Plot(figure, "convergence", SECTION, "Convergence of the normalization", caption)


def stages_plot(rows: pd.DataFrame, number: int, settings: Settings) -> Plot:
    # With groups, the colours tell those apart, since there would be too many for the replicates.
    by = "group" if rows["group"].nunique() > 1 else "replicate"
    colours = {name: condition_colour(at) for at, name in enumerate(sorted(rows[by].unique()), 1)}
    keys = [key(str(name) if by == "group" else f"replicate {name}", colour) for name, colour in colours.items()]
    if rows["imputed"].eq(True).any():
        keys.append(key("imputed", INK, marker="x"))
    figure, panels = frame(columns=4, width=_WIDE, height=2.1, keys=keys)
    for axes, (stage, title) in zip(panels, _STAGES.items(), strict=True):
        for _, series in rows[rows["stage"] == stage].groupby(["group", "replicate"]):
            colour, filled = colours[series[by].iloc[0]], series["imputed"].eq(True)
            axes.plot(series["time"], series["value"], color=colour, linewidth=0.9)
            if stage != "reconstructed":
                axes.plot(series["time"][~filled], series["value"][~filled], "o", color=colour, ms=3)
                axes.plot(series["time"][filled], series["value"][filled], "x", color=colour, ms=7, mew=1.6)
        axes.set(title=title, xlabel=time_axis(settings))
    _share(panels)
    panels[0].set_ylabel("log2 intensity")
    first = rows.iloc[0]
    name = " of ".join(dict.fromkeys(label(each, most=40) for each in (first["feature"], _name(first))))
    caption = "Each line is a replicate: normalization should draw them together, and imputed values should fit in."
    return Plot(figure, f"stages_{number}", "stages", f"{name}, step by step", caption)


def rollup_plot(rows: pd.DataFrame, number: int, settings: Settings) -> Plot:
    members, pattern, curve = (rows[rows["stage"] == stage] for stage in ("member", "pattern", "curve"))
    every = list(members.groupby("replicate"))
    shown = every[:_MOST_REPLICATES]
    styles: dict[bool, Any] = {True: {"color": NEUTRAL}, False: {"color": UP, "linestyle": ":", "zorder": 3}}
    keys = [
        line_key("peptide in the largest cluster", NEUTRAL),
        line_key("peptide outside it", UP, ":"),
        line_key("the protein's pattern, over all replicates", INK),
    ]
    if members["in_cluster"].eq(True).all():
        del keys[1]
    columns = len(shown) + 1 if len(shown) < 4 else 3
    lines = ceil((len(shown) + 1) / columns)
    figure, panels = frame(rows=lines, columns=columns, width=_WIDE, height=1.7, top=0.3 * lines, keys=keys)
    for axes, (replicate, own) in zip(panels, shown, strict=False):
        for _, peptide in own.groupby("feature"):
            axes.plot(peptide["time"], peptide["value"], linewidth=1.1, **styles[bool(peptide["in_cluster"].iloc[0])])
        axes.plot(curve["time"], curve["value"] - pattern["value"].mean(), color=INK, linewidth=1.8)
        axes.set_title(f"Replicate {label(str(replicate))}")
    _share(panels[: len(shown)])
    for axes in panels[: len(shown) : columns]:
        axes.set_ylabel("log2 intensity,\ncentred")
    last = panels[len(shown)]
    last.axhline(0, color=MUTED, linewidth=0.6)
    last.plot(curve["time"], curve["value"], color=INK, linewidth=1.8)
    last.plot(pattern["time"], pattern["value"], "o", color=INK, ms=4)
    last.set_title("Pattern: log2 change")
    for axes in panels[: len(shown) + 1][-columns:]:
        axes.set_xlabel(time_axis(settings))
    for axes in panels[len(shown) + 1 :]:
        axes.set_visible(False)
    first = rows.iloc[0]
    title = f"Roll-up of {label(_name(first), most=40)}" + (f" in {label(first['group'])}" if first["group"] else "")
    title += f", {len(shown)} of {len(every)} replicates" if len(shown) < len(every) else ""
    caption = "Thin lines are the significant peptides: those that agree make the pattern, and red ones are left out."
    return Plot(figure, f"rollup_{number}", "rollup", title, caption)


def _name(row: pd.Series) -> str:
    return str(row["gene"] or row["protein"] or row["id"])


def _share(panels: list[Axes]) -> None:
    """Give all panels the same limits."""
    for axis in ("x", "y"):
        limits = np.array([getattr(axes, f"get_{axis}lim")() for axes in panels if axes.lines])
        for axes in panels:
            axes.set(**{f"{axis}lim": (limits.min(), limits.max())})
