"""The kinases that stand out in each contrast, and all contrasts side by side."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap

from pepweave.output.figures.canvas import Plot, frame, key
from pepweave.output.figures.colours import DOWN, FAINT, INK, MUTED, UP
from pepweave.output.figures.labels import label, longest
from pepweave.typedefs import Settings, Tables

SECTION = "kinases"
_MOST_KINASES, _MOST_CONTRASTS = 20, 12
_SCORE = "Activity score"


def kinase_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    if "kinases" not in tables or tables["kinases"].empty:
        return
    table = tables["kinases"]
    table = table.assign(kinase=table["kinase"].where(table["enzyme"] == "kinase", table["kinase"] + " (phosphatase)"))
    contrasts = table["contrast"].unique()
    if len(contrasts) > 1:
        yield _overview(table, settings["alpha"])
    for contrast in contrasts if len(contrasts) <= _MOST_CONTRASTS else ():
        yield _bars(table[table["contrast"] == contrast].head(_MOST_KINASES), contrast, settings["alpha"])


def _bars(top: pd.DataFrame, contrast: str, alpha: float) -> Plot:
    top = top.sort_values("score", ascending=False)
    names = [label(name, most=30) for name in top["kinase"]]
    sides = {f"more active, q ≤ {alpha:g}": UP, f"less active, q ≤ {alpha:g}": DOWN, "not significant": FAINT}
    keys = [key(text, colour, marker="s") for text, colour in sides.items()]
    figure, (axes,) = frame(height=0.2 * len(top) + 0.3, left=longest(names, size=8) + 0.3, right=0.6, keys=keys)
    colours = np.where(top["significant"], np.where(top["score"] > 0, UP, DOWN), FAINT)
    axes.barh(range(len(top)), top["score"], color=colours.tolist(), height=0.7)
    axes.axvline(0, color=MUTED, linewidth=0.8)
    axes.set_yticks(range(len(top)), names, fontsize=8)
    axes.set(ylim=(len(top) - 0.4, -0.6), xlabel=_SCORE, title=label(contrast, most=36))
    for row, text in enumerate(["sites", *map(str, top["n_sites"])], -1):
        axes.text(1.03, row, text, transform=axes.get_yaxis_transform(), va="center", fontsize=8, color=MUTED)
    caption = "The enzymes with the smallest p-values. A score compares an enzyme's known sites with all other sites."
    return Plot(figure, f"kinases_{contrast}", SECTION, "Kinase activity", caption, contrast)


def _overview(table: pd.DataFrame, alpha: float) -> Plot:
    top = table.sort_values("p_value", kind="stable")["kinase"].unique()[:_MOST_KINASES]
    scores, called = (
        table.pivot(index="kinase", columns="contrast", values=name).reindex(top, columns=table["contrast"].unique())
        for name in ("score", "significant")
    )
    order = np.argsort(-scores.mean(axis=1).to_numpy(), kind="stable")
    scores, called = scores.iloc[order], called.iloc[order]
    names, contrasts = ([label(name, most=30) for name in each] for each in (scores.index, scores.columns))
    left, bottom = longest(names, size=8) + 0.3, longest(contrasts, size=8) + 0.25
    width = max(5.0, left + 0.15 * len(contrasts) + 1)
    figure, (axes,) = frame(width=width, height=max(0.2 * len(top), 1.2), left=left, right=1, bottom=bottom)
    reach, colours = scores.abs().max().max(), LinearSegmentedColormap.from_list("activity", [DOWN, "white", UP])
    drawn = axes.pcolormesh(scores.to_numpy(float), cmap=colours.with_extremes(bad=FAINT), vmin=-reach, vmax=reach)
    rows, columns = np.nonzero(called.eq(True).to_numpy())
    axes.plot(columns + 0.5, rows + 0.5, "o", color=INK, markeredgecolor="white", markersize=4)
    axes.set_xticks(np.arange(len(contrasts)) + 0.5, contrasts, fontsize=8, rotation=90)
    axes.set_yticks(np.arange(len(names)) + 0.5, names, fontsize=8)
    axes.invert_yaxis()
    figure.colorbar(drawn, cax=axes.inset_axes((1.04, 0, 0.04, 1)), label=_SCORE)
    caption = f"The enzymes with the smallest p-values. A dot marks q ≤ {alpha:g}, and grey too few measured sites."
    return Plot(figure, "kinases", SECTION, "Kinase activity in every comparison", caption)
