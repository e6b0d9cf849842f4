"""Results against known truth, as in Berg et al. 2019: ROC curves (Figs. 2 to 4) and scatter plots (S1 and S3)."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepweave.assessment.summary.hits import sides, unit
from pepweave.output.figures.canvas import WIDTH, Plot, frame, key, line_key
from pepweave.output.figures.colours import FAINT, MUTED, condition_colour
from pepweave.output.figures.contrasts import GUIDE, P_AXIS, change_axis, p_heights
from pepweave.output.figures.labels import label
from pepweave.typedefs import Settings, Tables

SECTION = "evaluation"
_SIDES = {"two": "Changes either way", "up": "Increases only", "down": "Decreases only"}
_VARIED = {
    "alpha": ("alpha varied", ":", "^"),
    "fold_change": ("fold-change cut-off varied", "--", "s"),
    "both": ("both varied", "-", "o"),
}


def evaluation_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    if "evaluation" not in tables:
        return
    evaluation = tables["evaluation"]
    colours = {name: condition_colour(number) for number, name in enumerate(evaluation["variant"].unique(), 1)}
    for contrast, rows in evaluation.groupby("contrast", sort=False):
        yield roc_plot(rows, str(contrast), colours=colours)
    if "known_truth" not in tables:
        return
    results = tables["known_truth"].merge(tables["differential"], on=["contrast", "id", "protein"])
    for contrast, rows in results.groupby("contrast", sort=False):
        if len(levelled := rows.dropna(subset=["mean_numerator", "mean_denominator"])):
            yield truth_means_plot(levelled, str(contrast), settings)
        if len(tested := rows.dropna(subset=["log2_fc", "p_value"])):
            yield truth_volcano_plot(tested, str(contrast), settings)


def truth_means_plot(rows: pd.DataFrame, contrast: str, settings: Settings) -> Plot:
    figure, axes = _by_truth(rows, rows["mean_denominator"], rows["mean_numerator"], contrast)
    above, below = (label(side) for side in sides(settings, contrast) or ("the numerator", "the denominator"))
    axes.set(xlabel=f"Mean log2 abundance in {below}", ylabel=f"Mean log2 abundance in {above}")
    axes.axline((rows["mean_denominator"].median(),) * 2, slope=1, **GUIDE)
    caption = f"Each point is a {unit(settings)}: only those that really change should lie off the diagonal."
    return Plot(figure, f"truth_means_{contrast}", SECTION, "Abundances, by the known truth", caption, contrast)


def truth_volcano_plot(rows: pd.DataFrame, contrast: str, settings: Settings) -> Plot:
    figure, axes = _by_truth(rows, rows["log2_fc"], p_heights(rows["p_value"]), contrast)
    axes.set(xlabel=change_axis(contrast, settings), ylabel=P_AXIS, ylim=(0, None))
    axes.axvline(0, **GUIDE)
    caption = "The less the two colours overlap, the better a cut-off can tell the real changes from the rest."
    return Plot(figure, f"truth_volcano_{contrast}", SECTION, "Volcano plot, by the known truth", caption, contrast)


def _by_truth(rows: pd.DataFrame, x: pd.Series, y: pd.Series, contrast: str) -> tuple[Figure, Axes]:
    kinds = [("unchanged", FAINT, ~rows["changed"]), ("really changed", condition_colour(1), rows["changed"])]
    keys = [
        key(f"{chosen.sum():,} {name} ({rows['significant'][chosen].sum():,} called)", colour)
        for name, colour, chosen in kinds
    ]
    figure, (axes,) = frame(keys=keys)
    for _, colour, chosen in kinds:
        axes.plot(x[chosen], y[chosen], "o", color=colour, markersize=3, mew=0, alpha=0.75, rasterized=True)
    axes.set_title(label(contrast, most=44))
    return figure, axes


def roc_plot(rows: pd.DataFrame, contrast: str, *, colours: Mapping[str, str]) -> Plot:
    shown = [side for side in _SIDES if (rows["sided"] == side).any()]
    keys = [key(text, MUTED, marker=marker, linestyle=line) for text, line, marker in _VARIED.values()]
    if len(colours) > 1:
        keys += [line_key(name, colour) for name, colour in colours.items()]
    width = max(WIDTH, 3.3 * len(shown))
    figure, panels = frame(columns=len(shown), width=width, height=2.6, top=0.6, keys=keys)
    for axes, side in zip(panels, shown, strict=True):
        for (variant, varied), curve in rows[rows["sided"] == side].groupby(["variant", "varied"], sort=False):
            points = curve.sort_values(["min_log2_fc", "alpha"], ascending=[True, False])
            _, line, marker = _VARIED[varied]
            style: Any = {"color": colours[variant], "linestyle": line, "marker": marker, "clip_on": False}
            axes.plot(100 * points["false_positive_rate"], 100 * points["true_positive_rate"], ms=3, lw=1.2, **style)
        axes.set(title=_SIDES[side], xlabel="False positive rate (%)", ylim=(0, 100))
        axes.set_xlim(0, max(0.1, 105 * rows["false_positive_rate"].fillna(0).max()))
    panels[0].set_ylabel("True positive rate (%)")
    figure.text(panels[0].get_position().x0, 1 - 0.25 / figure.get_figheight(), label(contrast, most=44))
    caption = "Each point is one choice of cut-offs; the nearer the top left corner, the better it finds the truth."
    return Plot(figure, f"roc_{contrast}", SECTION, "Hits against the known truth", caption, contrast)
