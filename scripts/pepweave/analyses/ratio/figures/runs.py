"""The runs of a ratio analysis, as in Ting et al. 2009, Figs. 1 to 4."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pepweave.analyses.ratio.figures.mixing import mixing_plots
from pepweave.analyses.ratio.record import RATIO
from pepweave.assessment.summary.hits import unit
from pepweave.output.figures.canvas import Plot, frame
from pepweave.output.figures.colours import INK, MUTED, NEUTRAL, UP
from pepweave.output.figures.injections import injection_plots
from pepweave.output.figures.labels import label
from pepweave.output.figures.quality import (
    SECTION,
    correlation_plot,
    distribution_plot,
    pca_plot,
    sample_counts_plot,
    sample_gaps_plot,
    was_normalized,
)
from pepweave.output.figures.quality_spread import spread_plots
from pepweave.typedefs import Settings, Tables

_RUNS_IN_FIGURE = 6
_MOST_WITHOUT_MA = 24
_POINTS: dict[str, Any] = {"color": NEUTRAL, "markersize": 1.8, "mew": 0, "alpha": 0.6, "rasterized": True}


def ratio_quality_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    samples = tables["samples"].sort_values("condition_number", kind="stable", ignore_index=True)
    yield distribution_plot(samples, quantity="ratio")
    yield detection_plot(tables["detection"], unit(settings))
    if len(tables["pca"]):
        yield pca_plot(tables["pca"], samples, caption=RATIO.checks.pca_caption)
    if tables["correlations"]["correlation"].notna().any():
        caption = "Ratios are heavier over lighter label, so real changes make swapped runs correlate negatively."
        yield replace(correlation_plot(tables["correlations"], samples), caption=caption)
    yield sample_counts_plot(samples, noun=unit(settings))
    yield sample_gaps_plot(samples, noun=unit(settings))
    yield from spread_plots(tables)
    yield from injection_plots(tables)
    yield from mixing_plots(tables["runs"], tables["ratios"])
    yield from run_plots(tables, unit(settings))


def detection_plot(detection: pd.DataFrame, noun: str) -> Plot:
    figure, (axes,) = frame(top=0.15)
    axes.bar(detection["runs"], detection["count"], color=NEUTRAL)
    axes.set(xlabel="Runs with a ratio", ylabel=f"Number of {noun}s")
    axes.xaxis.set_major_locator(MaxNLocator(10, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    caption = f"The {noun}s at the left were seen in few runs, so their fold changes are the least sure."
    return Plot(figure, "detection", SECTION, f"In how many runs a {noun} was seen", caption)


def run_plots(tables: Tables, noun: str) -> Iterator[Plot]:
    """Plot the runs, with a row of panels for each."""
    every, points = tables["runs"]["sample"], tables["ma_plots"]
    stages = {"peptides": "Peptides"} if noun == "protein" else {}
    stages |= {"before": f"{noun.capitalize()}s before", "after": f"{noun.capitalize()}s after"}
    drawn = every[every.isin(points["sample"])].tolist()
    line = "should end up flat on zero" if was_normalized(tables["samples"]) else "is the trend, which was left in"
    caption = f"In the MA plots the red smoothed line {line}. " if drawn else ""
    caption += "The density and the Q-Q plot set the tested ratios against a normal distribution (dashed)."
    if not drawn:
        stages, drawn = {}, every.head(_MOST_WITHOUT_MA).tolist()
        caption += " The export has no abundances, so there are no MA plots."
    if len(drawn) < len(every):
        caption += f" Only {len(drawn)} of the {len(every)} are drawn; each run has its own sample page."
    for number, start in enumerate(range(0, len(drawn), _RUNS_IN_FIGURE), 1):
        names, columns = drawn[start : start + _RUNS_IN_FIGURE], len(stages) + 2
        figure, panels = frame(rows=len(names), columns=columns, width=10, height=0.95, top=0.5, left=0.6)
        for name, row in zip(names, np.reshape(np.array(panels), (-1, columns)), strict=True):
            ratios = tables["ratios"].loc[tables["ratios"]["sample"] == name, "log2_after"].dropna()
            _run_row(list(row), points[points["sample"] == name], np.sort(ratios), stages)
            row[0].set_title(label(name, most=60), fontweight="bold")
        axis_names = [f"{title}: log10 abundance" for title in stages.values()]
        for axes, text in zip(panels[-columns:], [*axis_names, "log2 ratio after", "Normal quantile"], strict=True):
            axes.set_xlabel(text.replace(": ", "\n"), fontsize=8.5)
        title = f"Run by run, {start + 1} to {start + len(names)}"
        yield Plot(figure, f"runs_{number}", "runs", title, caption)


def _run_row(row: list[Axes], points: pd.DataFrame, ordered: np.ndarray, stages: Mapping[str, str]) -> None:
    reach = 1.05 * max(points["log2_ratio"].abs().max(), 0.5) if len(points) else 1
    for axes, stage in zip(row, stages, strict=False):
        own = points[points["stage"] == stage]
        axes.plot(own["abundance"], own["log2_ratio"], "o", **_POINTS)
        axes.axhline(0, color=MUTED, linewidth=0.6)
        axes.plot(own["abundance"], own["lowess"], color=UP, linewidth=1.2)
        axes.set_ylim(-reach, reach)
    row[0].set_ylabel("log2 ratio" if stages else "Density", fontsize=8.5)
    if len(ordered) > 2 and np.ptp(ordered) > 1e-9:
        _against_normal(row[-2], row[-1], ordered)
    for axes in row:
        axes.locator_params(nbins=3)
        axes.tick_params(labelsize=7.5, length=2, pad=1.5)


def _against_normal(density: Axes, quantiles: Axes, ordered: np.ndarray) -> None:
    from scipy.special import ndtri

    mean, sd = ordered.mean(), ordered.std(ddof=1)
    normal: dict[str, Any] = {"color": INK, "linewidth": 0.9, "linestyle": "--"}
    density.stairs(*np.histogram(ordered, 40, density=True), fill=True, color=NEUTRAL)
    x = np.linspace(ordered[0], ordered[-1], 120)
    density.plot(x, np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi)), **normal)
    expected = ndtri((np.arange(len(ordered)) + 0.5) / len(ordered))
    quantiles.plot(expected, ordered, "o", **_POINTS)
    quantiles.plot(expected[[0, -1]], mean + sd * expected[[0, -1]], **normal)
