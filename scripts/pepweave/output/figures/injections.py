"""Figures of a study as it was run: depth and level along the order of the runs, and what the blanks hold."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pepweave.io.sheets.roles import BLANK, QC, STUDY
from pepweave.output.figures.canvas import Key, Plot, condition_keys, frame, key
from pepweave.output.figures.colours import FAINT, INK, MUTED, NEUTRAL, condition_colour, condition_marker
from pepweave.output.figures.labels import label, longest
from pepweave.typedefs import Tables

POOL_KEY = ("QC pool", INK, "*")
_MARKS = {QC: POOL_KEY, BLANK: ("Blank", MUTED, "x")}
_MOST_BATCHES_NAMED, _MOST_BLANKS = 12, 25


def injection_plots(tables: Tables) -> Iterator[Plot]:
    if len(tables.get("injections", ())):
        yield run_order_plot(tables["injections"])
    if len(tables.get("carry_over", ())):
        yield carry_over_plot(tables["carry_over"])


def run_order_plot(injections: pd.DataFrame) -> Plot:
    runs = injections.dropna(subset="position")
    if runs.empty:
        runs, along = injections.assign(x=np.arange(len(injections)) + 1), "Row of the sheet, which has no run_order"
    elif runs["run_order"].is_monotonic_increasing and runs["run_order"].nunique() == runs["position"].nunique():
        runs, along = runs.assign(x=runs["run_order"]), "Run order"
    else:
        runs, along = runs.assign(x=runs["position"]), "Runs in order, batch after batch"
    study = runs[runs["role"] == STUDY]
    marks = {role: mark for role, mark in _MARKS.items() if (runs["role"] == role).any()}
    keys: list[Key] = [*condition_keys(study), *(key(text, colour, marker=own) for text, colour, own in marks.values())]
    figure, panels = frame(rows=2, height=1.5, left=0.9, top=0.25, keys=keys)
    size = 5 if len(runs) <= 60 else 3
    titles = {"features_seen": "Values measured", "log2_level": "Level (log2 fold\nfrom the mean)"}
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        for number, rows in study.groupby("condition_number"):
            axes.plot(rows["x"], rows[column], condition_marker(number), color=condition_colour(number), ms=size, mew=0)
        for role, (_, colour, marker) in marks.items():
            if role == QC or column == "features_seen":  # a blank's level would use up the axis
                rows = runs[runs["role"] == role]
                axes.plot(rows["x"], rows[column], marker, color=colour, ms=size + 2)
        axes.set_ylabel(title)
        _mark_batches(axes, runs, named=axes is panels[0])
    panels[0].yaxis.set_major_formatter("{x:,.0f}")
    panels[1].set(xlabel=along, xlim=panels[0].get_xlim())
    caption = (
        "As read, with each run's median ratio to the mean sample as its level; a slope or a step that the pools "
        "share comes from the instrument, and lines part the batches."
    )
    return Plot(figure, "run_order", "qc", "Depth and level of each run", caption)


def carry_over_plot(carried: pd.DataFrame) -> Plot:
    shown = carried.loc[carried["signal_share"].nlargest(_MOST_BLANKS).index.sort_values()]
    names = [label(name) for name in shown["sample"]]
    bars = {"signal_share": ("Of a typical sample", NEUTRAL)}
    if shown["previous_share"].notna().any():
        bars["previous_share"] = ("Of the run before", INK)
    keys = [key(text, colour, marker="s") for text, colour in bars.values()]
    height = 0.4 + 0.16 * len(bars) * len(shown)
    figure, (axes,) = frame(height=height, left=0.45 + longest(names), top=0.15, keys=keys)
    for at, (column, (_, colour)) in enumerate(bars.items()):
        places = np.arange(len(shown)) + 0.4 * (at - (len(bars) - 1) / 2)
        drawn = axes.barh(places, 100 * shown[column], 0.38, color=colour)
        axes.bar_label(drawn, fmt="%.2f%%", padding=3, fontsize=8)
    axes.set_yticks(range(len(shown)), names)
    axes.set(xlabel="Signal in the blank (%)", ylabel="Blank", ylim=(len(shown) - 0.4, -0.6))
    axes.set_xlim(0, max(1.0, 125 * shown[list(bars)].max().max()))
    caption = "A blank's summed intensity shows about how much each sample carries from the run before it."
    if len(carried) > len(shown):
        caption += f" These are the highest {len(shown)} of {len(carried)}."
    return Plot(figure, "carry_over", "qc", "Carry-over into blanks", caption)


def _mark_batches(axes: Axes, runs: pd.DataFrame, *, named: bool) -> None:
    """Part the batches with lines, unless they are interleaved."""
    runs = runs[runs["batch"].fillna("") != ""]
    spans = runs.groupby("batch")["x"].agg(["min", "max"]).sort_values("min")
    starts, ends = spans["min"].to_numpy(), spans["max"].to_numpy()
    if len(spans) < 2 or (starts[1:] <= ends[:-1]).any():
        return
    for edge in (starts[1:] + ends[:-1]) / 2:
        axes.axvline(edge, color=FAINT, linewidth=0.7, zorder=0)
    if named and len(spans) <= _MOST_BATCHES_NAMED:
        for name, start, end in zip(spans.index, starts, ends, strict=True):
            text = label(name, most=max(3, int(55 * (end - start) / (ends[-1] - starts[0]))))
            axes.text((start + end) / 2, 1.02, text, transform=axes.get_xaxis_transform(), ha="center", size=8)
