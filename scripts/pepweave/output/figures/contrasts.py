"""The figures of each contrast."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepweave.assessment.summary.hits import by_contrast, sides, slope_label, unit, with_result
from pepweave.output.figures.canvas import Plot, frame, key, line_key
from pepweave.output.figures.choice import labelled_in
from pepweave.output.figures.colours import DOWN, FAINT, INK, MUTED, NEUTRAL, UP
from pepweave.output.figures.labels import asked_names, gene_or, label, name_points
from pepweave.typedefs import Settings, Tables

SECTION = "differential"
_BINS = 20
_NAMED_HITS = 10
_ABSENT = "^"  # the marker of a row that one side lacks
P_AXIS = "-log10 p-value (higher is surer)"
GUIDE: dict[str, Any] = {"color": MUTED, "linewidth": 0.7, "linestyle": (0, (4, 3))}


def differential_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    for contrast, every_row in by_contrast(tables["differential"]):
        rows = with_result(every_row)
        has_change, has_p = rows["log2_fc"].notna().any(), rows["p_value"].notna().any()
        if has_change and has_p:
            yield volcano_plot(rows.dropna(subset=["log2_fc", "p_value"]), contrast, settings)
        elif has_change:
            yield ranked_changes_plot(rows, contrast, settings)
        elif has_p:
            yield ranked_p_plot(rows, contrast, settings)
        if has_change and len(levelled := rows.dropna(subset="log2_fc").merge(tables["means"], on="id")):
            yield ma_plot(levelled, contrast, settings)
        if has_p:
            one_sided = bool(has_change) and "p_two_sided" in rows
            yield p_histogram(rows["p_value"].dropna(), contrast, settings, one_sided=one_sided)


def volcano_plot(rows: pd.DataFrame, contrast: str, settings: Settings) -> Plot:
    figure, axes = _scatter(rows, rows["log2_fc"], p_heights(rows["p_value"]), contrast)
    cut = settings.get("min_log2_fc") or 0
    least = 1e-12 if slope_label(settings, contrast) else 0.1  # a slope is as small as its unit makes it
    reach = 1.08 * max(rows["log2_fc"].abs().max(), cut, least)
    axes.set(xlabel=change_axis(contrast, settings), ylabel=P_AXIS, xlim=(-reach, reach))
    for edge in _edges(cut, settings) if cut else ():
        axes.axvline(edge, **GUIDE)
    if (boundary := p_boundary(rows, min_log2_fc=cut)) is not None:
        axes.axhline(-np.log10(boundary), **GUIDE)
    axes.set_ylim(bottom=0)
    name_hits(axes, rows, rows["log2_fc"], p_heights(rows["p_value"]), settings)
    caption = f"Each point is a {unit(settings)}: the farther out, the larger its change, and the higher, the surer."
    return Plot(figure, f"volcano_{contrast}", SECTION, "Volcano plot", caption, contrast)


def ma_plot(rows: pd.DataFrame, contrast: str, settings: Settings) -> Plot:
    figure, axes = _scatter(rows, rows["mean_log2"], rows["log2_fc"], contrast)
    axes.set(xlabel="Mean log2 abundance", ylabel=change_axis(contrast, settings))
    axes.axhline(0, **GUIDE)
    name_hits(axes, rows, rows["mean_log2"], rows["log2_fc"], settings, most=0)
    caption = "The crowd should lie level around 0 at every abundance; a tilt points to the normalization."
    return Plot(figure, f"ma_{contrast}", SECTION, "Change against abundance (MA plot)", caption, contrast)


def ranked_changes_plot(rows: pd.DataFrame, contrast: str, settings: Settings) -> Plot:
    """Plot the fold changes by rank, in place of a volcano plot where nothing was tested."""
    ranks = rows["log2_fc"].rank(method="first")
    figure, axes = _scatter(rows, ranks, rows["log2_fc"], contrast, words=("below the cut-off", "past the cut-off"))
    axes.set(xlabel=f"Rank of the {unit(settings)}", ylabel=change_axis(contrast, settings))
    cut = settings.get("min_log2_fc") or 0
    for edge in _edges(cut, settings):
        axes.axhline(edge, **GUIDE)
    name_hits(axes, rows, ranks, rows["log2_fc"], settings)
    caption = "The largest changes lie at the two ends; no test was run, so any of them may be due to chance."
    title = "Ranked slopes" if slope_label(settings, contrast) else "Ranked fold changes"
    return Plot(figure, f"ranked_{contrast}", SECTION, title, caption, contrast)


def ranked_p_plot(rows: pd.DataFrame, contrast: str, settings: Settings) -> Plot:
    """Plot the p-values by rank, in place of a volcano plot for an F-test, which has no single fold change."""
    ranks, evidence = rows["p_value"].rank(method="first"), p_heights(rows["p_value"])
    figure, axes = _scatter(rows, ranks, evidence, contrast)
    axes.set(xlabel=f"Rank of the {unit(settings)}", ylabel=P_AXIS)
    axes.set_ylim(bottom=0)
    name_hits(axes, rows, ranks, evidence, settings)
    caption = "The higher a point, the surer it is that some levels differ; such a test gives no single fold change."
    return Plot(figure, f"ranked_{contrast}", SECTION, "Ranked p-values", caption, contrast)


def p_histogram(p_values: pd.Series, contrast: str, settings: Settings, *, one_sided: bool = False) -> Plot:
    counts, edges = np.histogram(p_values, _BINS, (0, 1))
    figure, (axes,) = frame(keys=[line_key("expected if nothing changed", INK, GUIDE["linestyle"])])
    axes.stairs(counts, edges, fill=True, color=NEUTRAL)
    axes.vlines(edges[1:-1], 0, np.maximum(counts[1:], counts[:-1]), color="white", linewidth=0.8)
    axes.axhline(len(p_values) / _BINS, color=INK, linewidth=1, linestyle=GUIDE["linestyle"])
    axes.set(title=label(contrast, most=44), xlabel="p-value", ylabel=f"Number of {unit(settings)}s", xlim=(0, 1))
    caption = "A peak at zero on a flat floor means real changes; a hump or a rise towards one means a poor model."
    if one_sided:
        caption = (
            "The test is one-sided: a peak at zero means the changes that were looked for, and one at 1 the opposite."
        )
    return Plot(figure, f"p_values_{contrast}", SECTION, "P-value histogram", caption, contrast)


def p_boundary(rows: pd.DataFrame, *, min_log2_fc: float) -> float | None:
    """The largest p-value that was called, if a line there parts the calls from the rest. After a vote it may not."""
    boundary = rows.loc[rows["significant"], "p_value"].max()
    passed_over = ~rows["significant"] & (rows["p_value"] <= boundary) & (rows["log2_fc"].abs() > min_log2_fc)
    return float(boundary) if boundary > 0 and not passed_over.any() else None


def _edges(cut: float, settings: Settings) -> list[float]:
    """The fold changes at which calls begin."""
    return {"greater": [cut], "less": [-cut]}.get(settings.get("alternative", ""), sorted({-cut, cut}))


def _scatter(
    rows: pd.DataFrame,
    x: pd.Series,
    y: pd.Series,
    contrast: str,
    *,
    words: tuple[str, str] = ("not significant", "significant"),
) -> tuple[Figure, Axes]:
    called, change = rows["significant"], rows["log2_fc"]
    kinds = [(words[0], FAINT, ~called)]
    if change.notna().any():
        kinds += [("down", DOWN, called & (change < 0)), ("up", UP, called & (change > 0))]
    if (undirected := called & (change.fillna(0) == 0)).any():
        kinds.append((words[1], INK, undirected))
    keys = [key(f"{chosen.sum():,} {name}", colour) for name, colour, chosen in kinds]
    absent = rows.get("is_bound", pd.Series(False, rows.index)).eq(True)
    if absent.any():
        keys.append(key("seen in one condition only", MUTED, marker=_ABSENT))
    figure, (axes,) = frame(keys=keys)
    size = 3.5 if len(rows) < 2000 else 2.5
    for _, colour, chosen in kinds:
        style: dict[str, Any] = {"color": colour, "mew": 0, "alpha": 0.75, "rasterized": True}
        axes.plot(x[chosen & ~absent], y[chosen & ~absent], "o", markersize=size, **style)
        if (chosen & absent).any():
            axes.plot(x[chosen & absent], y[chosen & absent], _ABSENT, markersize=1.4 * size, **style)
    axes.set_title(label(contrast, most=44))
    return figure, axes


def name_hits(
    axes: Axes, rows: pd.DataFrame, x: pd.Series, y: pd.Series, settings: Settings, *, most: int = _NAMED_HITS
) -> None:
    """Name what `labels` asks for, and the `most` strongest hits where there is room."""
    hits = rows[rows["significant"]].head(most)
    name_points(axes, x, y, gene_or(hits, "id"), asked=asked_names(rows, labelled_in(settings).among(rows)))


def p_heights(p_values: pd.Series) -> pd.Series:
    """-log10 p. A p-value that underflowed to zero is drawn just above the rest."""
    evidence = -np.log10(p_values.where(p_values > 0))
    return evidence.fillna(1.05 * max(evidence.fillna(0).max(), 15))


def change_axis(contrast: str, settings: Settings) -> str:
    if slope := slope_label(settings, contrast):
        return label(slope, most=60)
    pair = sides(settings, contrast)
    return "log2 fold change" + (f" ({label(pair[0], most=14)} / {label(pair[1], most=14)})" if pair else "")
