"""Figures of where the variance lies: among replicates, and between the levels of the sheet's columns."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pepweave.matrix import COMPARISON
from pepweave.output.figures.canvas import Plot, frame, key
from pepweave.output.figures.colours import FAINT, INK, NEUTRAL, condition_colour
from pepweave.output.figures.labels import label, longest
from pepweave.typedefs import Tables

_MOST_CONDITIONS_NAMED, _MOST_FACTORS = 25, 15


def spread_plots(tables: Tables) -> Iterator[Plot]:
    if len(tables["cv"]):
        yield cv_plot(tables["cv"])
    if tables["variance"]["share"].notna().any():
        yield variance_plot(tables["variance"].dropna(subset="share"))


def cv_plot(cv: pd.DataFrame) -> Plot:
    conditions = cv.drop_duplicates("condition_number")
    count, names = len(conditions), [label(name) for name in conditions["condition"]]
    named = count <= _MOST_CONDITIONS_NAMED
    upright = not named or longest(names, size=8) < 3.4 / count
    keys = [key("Before normalization (left)", FAINT, marker="s"), key("After (right, in colour)", INK, marker="s")]
    figure, (axes,) = frame(height=2.5, top=0.15, bottom=0.55 if upright else 0.4 + longest(names, size=8), keys=keys)
    for stage, rows in cv.groupby("stage"):
        places = pd.Index(conditions["condition_number"]).get_indexer(rows["condition_number"])
        places = places + (0.19 if stage == "after" else -0.19)
        colours: Any = [condition_colour(n) if stage == "after" else FAINT for n in rows["condition_number"]]
        low, lower, median, upper, high = (100 * rows[f"cv_p{each:02d}"] for each in (5, 25, 50, 75, 95))
        axes.vlines(places, low, high, color=FAINT, linewidth=min(1.0, 25 / count))
        axes.vlines(places, lower, upper, colors=colours, linewidth=0.32 * 290 / (count + 0.2))
        axes.hlines(median, places - 0.18, places + 0.18, color=INK, linewidth=1.2, zorder=3)
    axes.set(xlim=(-0.6, count - 0.4), ylim=(0, None), ylabel="Variation among replicates (CV, %)")
    axes.set_xticks(range(count) if named else [], names if named else [], fontsize=8, rotation=0 if upright else 90)
    axes.set_xlabel("Condition" if named else f"{count} conditions, in the sheet's order")
    caption = "Boxes hold the middle half of the CVs (SD over mean) and whiskers 90%; lower means closer replicates."
    return Plot(figure, "cv", "qc", "Variation among replicates", caption)


def variance_plot(variance: pd.DataFrame) -> Plot:
    shown = variance.head(_MOST_FACTORS)
    names = [label("labels" if name == COMPARISON else name) for name in shown["factor"]]
    kinds = {"condition": ("Condition", INK), "other": ("Other column", NEUTRAL)}
    kinds["adjusted"] = ("Allowed for by the design", FAINT)
    roles = shown["role"].mask(shown["note"].fillna("") != "", "adjusted")
    keys = [key(*kinds[role], marker="s") for role in kinds if role in set(roles)]
    figure, (axes,) = frame(height=0.3 + 0.24 * len(shown), left=0.45 + longest(names), top=0.15, keys=keys)
    bars = axes.barh(np.arange(len(shown)), 100 * shown["share"], 0.65, color=[kinds[role][1] for role in roles])
    axes.bar_label(bars, fmt="%.0f%%", padding=3, fontsize=8)
    axes.set_yticks(range(len(shown)), names)
    axes.set(
        xlabel="Variance explained (%)",
        ylabel="Column of the sheet" if len(shown) > 4 else "Column",
        ylim=(len(shown) - 0.4, -0.6),
    )
    axes.set_xlim(0, max(10, 115 * shown["share"].max()))
    caption = "Each column of the sheet is fitted alone, less what chance would give its levels, so shares can overlap."
    if len(variance) > len(shown):
        caption += f" These are the largest {len(shown)} of {len(variance)}."
    return Plot(figure, "variance", "qc", "Variance explained", caption)
