"""ROC curves against known truth, as in Berg et al. 2019, Figs. 2 to 4."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from pepweave.output.figures.canvas import WIDTH, Plot, frame, key, line_key
from pepweave.output.figures.colours import MUTED, condition_colour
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


def roc_plot(rows: pd.DataFrame, contrast: str, *, colours: Mapping[str, str]) -> Plot:
    sides = [side for side in _SIDES if (rows["sided"] == side).any()]
    keys = [key(text, MUTED, marker=marker, linestyle=line) for text, line, marker in _VARIED.values()]
    if len(colours) > 1:
        keys += [line_key(name, colour) for name, colour in colours.items()]
    width = max(WIDTH, 3.3 * len(sides))
    figure, panels = frame(columns=len(sides), width=width, height=2.6, top=0.6, keys=keys)
    for axes, side in zip(panels, sides, strict=True):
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
    return Plot(figure, f"roc_{contrast}", SECTION, "Calls against the known truth", caption, contrast)
