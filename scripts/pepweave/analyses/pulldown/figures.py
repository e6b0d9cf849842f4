"""The figures of a pull-down."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D

from pepweave.assessment.summary.hits import unit
from pepweave.output.figures.canvas import WIDTH, Key, Plot, frame, key
from pepweave.output.figures.choice import labelled_in
from pepweave.output.figures.colours import CONDITION_COLOURS, FAINT, INK, MUTED, UP
from pepweave.output.figures.labels import (
    asked_names,
    gene_or,
    label,
    labels,
    longest,
    name_columns,
    name_points,
    name_rows,
    stress,
)
from pepweave.output.figures.quality import quality_plots
from pepweave.typedefs import Settings, Tables

SECTION = "pulldown"
MOST_PREYS = 60
_SMALLEST_P = 1e-300
_NAMED_PREYS = 15
_ENRICHMENT = LinearSegmentedColormap.from_list("enrichment", ["#fbeee9", "#e58368", UP, "#4a0614"])
_DOT_AREAS = (14, 45, 80)  # in square points: no interactor, an interactor, and a much surer one
_MUCH_SURER = 50


def pulldown_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    results = tables["interactors"].dropna(subset="log2_fc")
    if results["significant"].any():
        yield dot_plot(results, tables["baits"]["bait"].tolist(), settings)
    for bait, rows in results.groupby("bait", sort=False):
        yield enrichment_plot(rows, str(bait), settings)


def enrichment_plot(rows: pd.DataFrame, bait: str, settings: Settings) -> Plot:
    tested = rows["p_value"].notna().any()
    rows = rows.dropna(subset="p_value") if tested else rows
    x, y = rows["log2_fc"], -np.log10(rows["p_value"].clip(lower=_SMALLEST_P)) if tested else rows["log2_fc"].rank()
    called, own, common = rows["significant"] & ~rows["is_bait"], rows["is_bait"], rows["with_every_bait"]
    kinds = [
        (f"{(~called & ~own).sum():,} not enriched", FAINT, ~called & ~own),
        (f"{(called & ~common).sum():,} enriched", UP, called & ~common),
        *(
            [(f"{(called & common).sum():,} with every bait", CONDITION_COLOURS[0], called & common)]
            * int(common.any())
        ),
    ]
    bound = rows["is_bound"]
    keys = [key(name, colour) for name, colour, _ in kinds]
    keys += [key("seen on one side only", MUTED, marker="^")] * int(bound.any())
    figure, (axes,) = frame(keys=keys + [key("the bait", INK, marker="D")] * int(own.any()))
    for _, colour, chosen in kinds:
        for marker, drawn in (("o", chosen & ~bound), ("^", chosen & bound)):
            axes.plot(x[drawn], y[drawn], marker, color=colour, markersize=3.8, mew=0, alpha=0.75, rasterized=True)
    axes.plot(x[own], y[own], "D", color=INK, markersize=5.5, mec="white", mew=0.6)
    axes.axvline(settings["min_log2_fc"], color=MUTED, linewidth=0.7, linestyle=(0, (4, 3)))
    over = label(settings["control"][0], most=18) if len(settings["control"]) == 1 else "the closest control"
    axes.set(title=label(bait, most=44), xlabel=f"log2 enrichment over {over}")
    axes.set(ylabel="-log10 p-value (higher is surer)" if tested else "Rank, from the least enriched")
    axes.set_ylim(bottom=0)
    best = gene_or(pd.concat([rows[own].head(2), rows[called].head(_NAMED_PREYS)]), "id")
    name_points(axes, x, y, best, asked=asked_names(rows, labelled_in(settings).among(rows)))
    caption = f"Each point is a {unit(settings)}. The best interactors lie far to the right and high up."
    return Plot(figure, f"enrichment_plot_{bait}", SECTION, "Enrichment plot", caption, bait)


def shown_preys(results: pd.DataFrame, baits: list[str]) -> pd.DataFrame:
    """The best interactors of every bait in turn, grouped by the baits that bring them down."""
    calls = results[results["significant"]].assign(place=lambda rows: rows["bait"].map(baits.index))
    preys = calls.sort_values(["rank", "place"]).drop_duplicates("id").head(MOST_PREYS)
    patterns = calls.sort_values("place").groupby("id")["place"].agg(tuple)
    return preys.assign(pattern=preys["id"].map(patterns)).sort_values(["with_every_bait", "pattern", "rank"])


def dot_plot(results: pd.DataFrame, baits: list[str], settings: Settings) -> Plot:
    preys = shown_preys(results, baits)
    asked = results[labelled_in(settings).among(results)].sort_values("rank")
    preys = pd.concat([preys, asked]).drop_duplicates("id").head(2 * MOST_PREYS)
    dots = results[results["id"].isin(preys["id"]) & (results["log2_fc"] > 0) & (results["n_in_bait"] > 0)]
    marks = np.where(preys["with_every_bait"], " *", "")
    rows = [name + mark for name, mark in zip(labels(gene_or(preys, "id")), marks, strict=True)]
    columns = [label(bait, most=16) for bait in baits]
    surer = settings["alpha"] / _MUCH_SURER
    grade = dots["significant"].astype(int) + (dots["significant"] & (dots["p_adjusted"] <= surer))
    words = ("not significant", "significant", f"q-value \N{LESS-THAN OR EQUAL TO} {surer:.2g}")
    keys = [_dot_key(word, area, number > 0) for number, (word, area) in enumerate(zip(words, _DOT_AREAS, strict=True))]

    left, panel = longest(rows, size=7.5) + 0.25, max(0.22 * len(baits), min(0.5 * len(baits), 2.5))
    width = max(WIDTH, left + panel + 1)
    spare, height = (width - left - panel - 1) / 2, max(1.2, 0.15 * len(rows) + 0.1)
    margins = {"left": left + spare, "right": 1 + spare, "bottom": longest(columns, size=8) + 0.25}
    figure, (axes,) = frame(rows=1, columns=1, width=width, height=height, keys=keys, **margins)
    axes.hlines(range(len(rows)), -0.5, len(baits) - 0.5, color="#e8ebee", linewidth=0.6, zorder=0)
    drawn = axes.scatter(
        dots["bait"].map(baits.index),
        pd.Index(preys["id"]).get_indexer(dots["id"]),
        s=np.take(_DOT_AREAS, grade),
        c=dots["log2_fc"],
        cmap=_ENRICHMENT,
        vmin=0,
        edgecolors=np.where(dots["significant"], INK, FAINT).tolist(),
        linewidths=0.6,
    )
    axes.set(xlim=(-0.5, len(baits) - 0.5), ylim=(len(rows) - 0.4, -0.6), title="Preys by bait")
    stress(name_rows(axes, rows, size=7.5), labelled_in(settings).among(preys))
    name_columns(axes, columns, size=8)
    share = min(1, 1.6 / height)
    figure.colorbar(
        drawn, cax=axes.inset_axes((1 + 0.15 / panel, 1 - share, 0.12 / panel, share)), label="log2 enrichment"
    )
    caption = "Each bait's best interactors: the darker a dot, the more enriched, and the larger, the surer"
    caption += "; a star marks those that come down with every bait." if preys["with_every_bait"].any() else "."
    return Plot(figure, "dot_plot", SECTION, "Bait-by-prey dot plot", caption)


def _dot_key(text: str, area: float, called: bool) -> Key:
    edge = INK if called else FAINT
    return text, Line2D([], [], marker="o", markersize=area**0.5, mfc="white", mec=edge, mew=0.6, linestyle="")


PLOTTERS = (quality_plots, pulldown_plots)
