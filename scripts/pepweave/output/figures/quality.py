"""The quality-control figures, which every type of analysis has."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from pepweave.analyses import DEFAULT_TYPE, analysis_type
from pepweave.analyses.record import Checks
from pepweave.assessment.summary.nouns import feature_noun
from pepweave.output.figures.canvas import WIDTH, Plot, condition_keys, frame, key
from pepweave.output.figures.colours import FAINT, INK, NEUTRAL, condition_colour, condition_marker
from pepweave.output.figures.drift import drift_plots
from pepweave.output.figures.injections import POOL_KEY, injection_plots
from pepweave.output.figures.labels import TICK, label, longest, name_columns, name_points, name_rows
from pepweave.output.figures.quality_spread import spread_plots
from pepweave.typedefs import Settings, Tables

SECTION = "qc"
_MOST_NAMED = 30  # with more samples, an axis has no room for their names
_FILTERED = "after the filters"
_OF_PROFILES = "Brighter pairs have more alike log2 intensities. Neighbouring fractions or times should be brightest."


def quality_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    samples = tables["samples"].sort_values("condition_number", kind="stable", ignore_index=True)
    checks, noun = analysis_type(settings.get("type", DEFAULT_TYPE)).checks, feature_noun(tables)
    if len(tables["pca"]):
        yield pca_plot(tables["pca"], samples, tables.get("pca_pools"), caption=checks.pca_caption)
    if tables["correlations"]["correlation"].notna().any():
        plot = correlation_plot(tables["correlations"], samples)
        yield plot if checks.replicates else replace(plot, caption=_OF_PROFILES)
    yield sample_counts_plot(samples, noun=noun, when=checks.counted_when, replicates=checks.replicates)
    if samples["gap_share"].any():
        yield sample_gaps_plot(samples, noun=noun)
        yield intensity_gaps_plot(tables["gaps"], noun=noun)
    yield distribution_plot(samples)
    yield from spread_plots(tables)
    yield from drift_plots(tables)
    yield from injection_plots(tables)


def pca_plot(
    pca: pd.DataFrame, samples: pd.DataFrame, pools: pd.DataFrame | None = None, *, caption: str = Checks.pca_caption
) -> Plot:
    placed, (text, colour, marker) = _first_two(pca[:0] if pools is None else pools), POOL_KEY
    points = samples.join(_first_two(pca), on="sample").dropna(subset=[1])
    shares = pca.groupby("component")["variance_explained"].first().reindex([1, 2], fill_value=0.0)
    keys = condition_keys(samples) + [key(text, colour, marker=marker)] * (len(placed) > 0)
    suspects = points["sample"][points["suspect"].fillna("") != ""] if "suspect" in points else points["sample"][:0]
    if len(suspects):
        keys.append(("in doubt: see the warnings", Line2D([], [], marker="o", ms=9, mfc="none", mec=INK, linestyle="")))
    figure, (axes,) = frame(height=3.3, top=0.15, keys=keys)
    for number, rows in points.groupby("condition_number"):
        style: Any = {"color": condition_colour(number), "marker": condition_marker(number), "linestyle": ""}
        axes.plot(rows[1], rows[2], markersize=7 if len(points) <= 50 else 5, mec="white", mew=0.4, **style)
    if len(placed):
        axes.plot(placed[1], placed[2], marker, color=colour, markersize=7)
    axes.margins(0.12)
    axes.set_xlabel(f"Component 1 ({shares[1]:.1%} of the variance)")
    axes.set_ylabel(f"Component 2 ({shares[2]:.1%} of the variance)")
    offsets = points[[1, 2]] - points.groupby("condition_number")[[1, 2]].transform("median")
    strays = points.loc[(offsets**2).sum(axis=1).sort_values(ascending=False, kind="stable").index]
    named = strays["sample"].head(len(points) if len(points) <= _MOST_NAMED else 5)
    name_points(axes, points[1], points[2], named, asked=suspects, ring=12)
    caption += " Imputed values play no part."
    if len(placed):
        caption += " The QC pools did not shape the axes, and their spread is the measurement's own."
    return Plot(figure, "pca", SECTION, "Principal components", caption)


def _first_two(pca: pd.DataFrame) -> pd.DataFrame:
    return pca.pivot(index="sample", columns="component", values="score").reindex(columns=[1, 2], fill_value=0.0)


def correlation_plot(correlations: pd.DataFrame, samples: pd.DataFrame) -> Plot:
    samples = samples[samples["sample"].isin(correlations["sample"])]
    square = correlations.pivot(index="sample", columns="other", values="correlation")
    cells = square.loc[samples["sample"], samples["sample"]].to_numpy(dtype=float, copy=True)
    count = len(cells)
    np.fill_diagonal(cells, np.nan)  # a sample's 1 with itself would use up the colour scale
    margin = _name_room(samples)
    side = WIDTH - margin - 1.05
    figure, (axes,) = frame(
        height=side, left=margin, right=1.05, bottom=margin, top=0.15, keys=condition_keys(samples, marker="s")
    )
    image = axes.imshow(cells, cmap="cividis", aspect="auto", interpolation="none")
    strip = to_rgba_array(_colours(samples))
    near, far, end = -0.5 - 0.012 * count, -0.5 - 0.04 * count, count - 0.5
    plain: Any = {"aspect": "auto", "interpolation": "none"}
    axes.imshow(strip[:, None], extent=(far, near, end, -0.5), **plain)
    axes.imshow(strip[None], extent=(-0.5, end, count - 1 - far, count - 1 - near), **plain)
    axes.set(xlim=(far, end), ylim=(count - 1 - far, -0.5), frame_on=False)
    _name_samples(axes, samples, square=side)
    bar = figure.colorbar(image, cax=axes.inset_axes((1 + 0.1 / side, 0.2, 0.12 / side, 0.64)))
    bar.set_label("Correlation (Pearson's r)")
    bar.ax.locator_params(nbins=4)
    caption = "Brighter pairs agree better on the values that both hold; a dark cross marks a sample unlike the rest."
    return Plot(figure, "correlations", SECTION, "Correlations between samples", caption)


def sample_counts_plot(
    samples: pd.DataFrame, *, noun: str = "peptide", when: str = _FILTERED, replicates: bool = True
) -> Plot:
    title = f"{noun.capitalize()}s seen"
    keys = condition_keys(samples, marker="s")
    figure, (axes,) = frame(height=2.5, left=0.9, bottom=_name_room(samples), top=0.15, keys=keys)
    _bars(axes, samples, 0, samples["features_seen"], width=0.75)
    axes.set(ylabel=title, ylim=(0, max(5.0, 1.05 * samples["features_seen"].max())))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    _name_samples(axes, samples)
    caption = f"Replicates should have about as many measured {noun}s each, counted here {when}."
    if not replicates:
        caption = f"Fractions or times may differ, but a bar far below the rest is a weak sample; counted {when}."
    return Plot(figure, "counts_by_sample", SECTION, f"{title} in each sample", caption)


def sample_gaps_plot(samples: pd.DataFrame, *, noun: str = "peptide") -> Plot:
    figure, (axes,) = frame(height=2.5, bottom=_name_room(samples), top=0.15, keys=condition_keys(samples, marker="s"))
    _bars(axes, samples, 0, 100 * samples["gap_share"], width=0.75)
    axes.set(ylabel=f"{noun.capitalize()}s missing (%)", ylim=(0, max(1.0, 105 * samples["gap_share"].max())))
    _name_samples(axes, samples)
    caption = f"A bar far above the rest marks a sample in which few of the {noun}s were seen."
    return Plot(figure, "gaps_by_sample", SECTION, "Missing values in each sample", caption)


def intensity_gaps_plot(gaps: pd.DataFrame, *, noun: str = "peptide") -> Plot:
    figure, (axes,) = frame(height=2.7, top=0.15)
    axes.plot(gaps["mean_log2"], 100 * gaps["gap_share"], "o-", color=NEUTRAL, markersize=4, clip_on=False)
    axes.set(xlabel=f"Mean log2 intensity of a {noun}", ylabel="Values missing (%)")
    axes.set_ylim(0, max(1.0, 108 * gaps["gap_share"].max()))
    caption = "A falling curve means that values go missing because they are faint, and a flat one that chance decides."
    return Plot(figure, "gaps_by_intensity", SECTION, "Missing values against intensity", caption)


def distribution_plot(samples: pd.DataFrame, *, quantity: str = "intensity") -> Plot:
    moved = was_normalized(samples)
    titles = {"before": "Before normalization", "after": "After normalization"} if moved else {"after": ""}
    keys = condition_keys(samples, marker="s")
    figure, panels = frame(rows=len(titles), height=1.45 if moved else 2.3, bottom=_name_room(samples), keys=keys)
    if moved:
        panels[1].sharey(panels[0])
    for axes, (stage, title) in zip(panels, titles.items(), strict=True):
        low, lower, median, upper, high = (samples[f"{stage}_p{each:02d}"] for each in (5, 25, 50, 75, 95))
        places = np.arange(len(samples))
        axes.vlines(places, low, high, color=FAINT, linewidth=min(1.0, 100 / len(samples)))
        _bars(axes, samples, lower, upper, width=0.7)
        axes.hlines(median, places - 0.42, places + 0.42, color=INK, linewidth=1.2, zorder=3)
        axes.set(title=title, ylabel=f"log2 {quantity}", xticks=[])
    _name_samples(panels[-1], samples)
    caption = "Boxes hold the middle half of a sample's values and whiskers 90%; "
    caption += "normalization should line them up." if moved else "no normalization changed them."
    return Plot(figure, "distributions", SECTION, f"{quantity.capitalize()} distributions", caption)


def was_normalized(samples: pd.DataFrame) -> bool:
    before, after = (samples.filter(regex=f"^{stage}_p").to_numpy(float) for stage in ("before", "after"))
    return not np.array_equal(before, after, equal_nan=True)


def _bars(axes: Axes, samples: pd.DataFrame, low: pd.Series | float, high: pd.Series, *, width: float) -> None:
    """A bar for each sample, drawn as thick lines: one artist, where `bar` would make one for each."""
    points = 72 * axes.bbox.width / axes.figure.dpi / (len(samples) + 0.2)
    axes.vlines(np.arange(len(samples)), low, high, colors=_colours(samples), linewidth=width * points, zorder=2)
    axes.set_xlim(-0.6, len(samples) - 0.4)


def _colours(samples: pd.DataFrame) -> list[str]:
    return [condition_colour(number) for number in samples["condition_number"]]


def _name_room(samples: pd.DataFrame) -> float:
    """The margin that `_name_samples` needs."""
    return 0.25 + longest([label(name) for name in samples["sample"]], size=8) if len(samples) <= _MOST_NAMED else 0.4


def _name_samples(axes: Axes, samples: pd.DataFrame, *, square: float | None = None) -> None:
    """Name the samples along the x axis, or along both axes, with no ticks, of a `square` whose side is given."""
    count, length = len(samples), square or WIDTH - 1
    if count > _MOST_NAMED:
        for axis in (axes.xaxis, axes.yaxis) if square else (axes.xaxis,):
            axis.set_ticks([])
            axis.set_label_text(f"{count} samples, by condition")
        return
    names, size = [label(name) for name in samples["sample"]], min(8, 64 * length / count)
    upright = longest(names, size=8) < 0.85 * length / count
    name_columns(axes, names, size=size, rotation=0 if upright else 90, tick=0 if square else TICK)
    if square:
        name_rows(axes, names, size=size, tick=0)
