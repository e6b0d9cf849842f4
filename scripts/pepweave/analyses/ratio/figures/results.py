"""The figures of each contrast of a ratio analysis."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.figures.relevance import examples, moderation_plots, q_volcano_plot, with_kinds
from pepweave.assessment.summary.hits import by_contrast, unit, with_result
from pepweave.output.figures.canvas import Plot, condition_keys, frame, line_key
from pepweave.output.figures.choice import labelled_in
from pepweave.output.figures.colours import FAINT, MUTED, NEUTRAL, UP, condition_colour, condition_marker
from pepweave.output.figures.contrasts import SECTION, differential_plots
from pepweave.output.figures.labels import label, name_columns
from pepweave.typedefs import Settings, Tables

_TOP = 6
_MOST_NAMED = 30


def ratio_result_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    curves = dict(iter(tables["q_curve"].groupby("contrast", sort=False)))
    for plot in differential_plots(tables, settings):
        is_histogram = plot.name == f"p_values_{plot.contrast}" and plot.contrast in curves
        yield _with_null_share(plot, curves[plot.contrast]["null_share"].iloc[0]) if is_histogram else plot
    for contrast, rows in by_contrast(tables["differential"]):
        if contrast in curves:
            yield q_curve_plot(curves[contrast], contrast, settings)
        measured = with_result(rows[rows["evidence"] != "detection"])
        asked = measured[labelled_in(settings).among(measured)].head(_TOP)
        if len(top := pd.concat([asked, measured.drop(asked.index).head(_TOP)])):
            yield top_ratios_plot(top, tables["ratios"], tables["samples"], contrast, unit(settings))
        if len(kinds := with_kinds(rows, settings)):
            yield q_volcano_plot(kinds, contrast, settings)
            if len(chosen := examples(kinds)):
                yield _kinds_plot(chosen, tables, contrast, unit(settings))
        yield from moderation_plots(tables["moderation"], contrast, settings)


def _kinds_plot(chosen: pd.DataFrame, tables: Tables, contrast: str, noun: str) -> Plot:
    plot = top_ratios_plot(chosen, tables["ratios"], tables["samples"], contrast, noun)
    for axes, row in zip(plot.figure.axes, chosen.to_dict("records"), strict=False):
        axes.set_title(f"{row['kind'].capitalize()}: {label(row['id'], most=20)}, q = {row['q_value']:.2g}", pad=2)
    caption = f"A typical {noun} of each kind. A change that is large only rests on few runs, or on runs that disagree."
    return replace(plot, name=f"kinds_{contrast}", title=f"Three kinds of {noun} across runs", caption=caption)


def _with_null_share(histogram: Plot, share: float) -> Plot:
    axes = histogram.figure.axes[0]
    all_null = np.asarray(axes.lines[0].get_ydata())[0]
    axes.axhline(share * all_null, color=UP, linewidth=1.2)
    axes.set_title(f"{share:.0%} unchanged", loc="right", color=UP)
    return replace(histogram, caption=f"{histogram.caption} The red line is the estimated share that did not change.")


def q_curve_plot(curve: pd.DataFrame, contrast: str, settings: Settings) -> Plot:
    lines = {"calls": ("significant", NEUTRAL), "expected_false": ("expected to be false", UP)}
    figure, (axes,) = frame(keys=[line_key(text, colour) for text, colour in lines.values()])
    for column, (_, colour) in lines.items():
        axes.plot(curve["q"], curve[column], color=colour)
    axes.set(
        title=label(contrast, most=44),
        xlabel="Cut-off on the q-value (false discovery rate)",
        ylabel=f"Number of {unit(settings)}s",
    )
    axes.set(xlim=(0, curve["q"].max()), ylim=(0, max(1, 1.05 * curve["calls"].max())))
    caption = "Where the two lines rise alike, a looser cut-off adds only false hits."
    if settings["correction"] != "qvalue":
        caption += " These q-values are Benjamini and Hochberg's, as in differential.tsv."
    return Plot(figure, f"q_curve_{contrast}", SECTION, "Hits at each q-value", caption, contrast)


def top_ratios_plot(top: pd.DataFrame, ratios: pd.DataFrame, samples: pd.DataFrame, contrast: str, noun: str) -> Plot:
    samples = samples.sort_values("condition_number", kind="stable", ignore_index=True)
    keys = condition_keys(samples)
    named = len(samples) <= _MOST_NAMED
    figure, panels = frame(rows=len(top), height=0.55, top=0.28, bottom=1.0 if named else 0.3, keys=keys)
    for axes, hit in zip(panels, top.to_dict("records"), strict=True):
        own = ratios[(ratios["id"] == hit["id"]) & (ratios["protein"] == hit["protein"])]
        values = samples["sample"].map(own.set_index("sample")["log2_after"])
        axes.axhline(0, color=MUTED, linewidth=0.6)
        axes.vlines(samples.index, 0, values.fillna(0), color=FAINT, linewidth=0.8)
        for number in samples["condition_number"].unique():
            chosen = values[samples["condition_number"] == number]
            axes.plot(chosen, linestyle="", marker=condition_marker(number), color=condition_colour(number), ms=4)
        reach = 1.25 * max(values.abs().max(), 0.1)
        axes.set(xticks=[], xlim=(-0.6, len(samples) - 0.4), ylim=(-reach, reach))
        axes.set_title(label(f"{hit['id']} {hit['gene']}", most=44), pad=2)
        axes.locator_params(axis="y", nbins=3)
    panels[len(panels) // 2].set_ylabel("log2 ratio")
    if named:
        names = [label(name, most=14) for name in samples["sample"]]
        name_columns(panels[-1], names, size=8)
    caption = "Normalized ratios, heavier over lighter label: a real change turns over when the labels are swapped."
    return Plot(figure, f"top_ratios_{contrast}", SECTION, f"The top {noun}s across runs", caption, contrast)
