"""The clustered heat maps of an analysis's hits."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from matplotlib.colors import LinearSegmentedColormap

from pepweave.figures.canvas import Plot, frame, key, label, longest
from pepweave.figures.colours import DOWN, UP, condition_colour
from pepweave.summary.hits import heatmap_words

SECTION = "hits"
_COLOURS = LinearSegmentedColormap.from_list("change", [DOWN, "#f7f7f7", UP]).with_extremes(bad="#d9dde1")
_MOST_NAMED_SAMPLES = 30


def heatmap_plots(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> Iterator[Plot]:
    for view, cells in tables["heatmap"].groupby("view", sort=False) if "heatmap" in tables else ():
        samples = tables["samples"].set_index("sample").loc[cells["sample"].unique()]
        yield _heatmap(str(view), cells, samples, heatmap_words(settings.get("type", "differential")))


def _heatmap(view: str, cells: pd.DataFrame, samples: pd.DataFrame, words: Mapping[str, str]) -> Plot:
    rows = [label(name, most=16) for name in cells.drop_duplicates("id")["name"]]
    columns = [label(name, most=16) for name in samples.index] if len(samples) <= _MOST_NAMED_SAMPLES else []
    conditions = samples.drop_duplicates("condition_number").sort_values("condition_number")
    keys = [key(row.condition, condition_colour(row.condition_number), marker="s") for row in conditions.itertuples()]
    margins = {"left": longest(rows, size=7) + 0.2, "bottom": longest(columns, size=7) + 0.4, "right": 0.9}
    figure, (axes,) = frame(height=max(1.5, 0.115 * len(rows) + 0.2), keys=keys, rows=1, columns=1, **margins)
    reach = max(cells["value"].abs().quantile(0.98), 0.01)
    values = cells["value"].to_numpy().reshape(len(rows), -1)
    image = axes.imshow(values, cmap=_COLOURS, vmin=-reach, vmax=reach, aspect="auto", interpolation="none")
    colours = samples["condition_number"].map(condition_colour)
    axes.bar(range(len(samples)), 0.7, width=1, bottom=-1.5, color=colours, linewidth=0)
    axes.set(ylim=(len(rows) - 0.5, -1.5), xlim=(-0.5, len(samples) - 0.5), xlabel="Sample")
    axes.set_yticks(range(len(rows)), rows, fontsize=7)
    axes.set_xticks(range(len(columns)), columns, fontsize=7, rotation=90)
    axes.set_title(label(view, most=34))
    figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.035, min(1, 14 / len(rows)))), label=words["label"])
    return Plot(figure, f"hits_{view}", SECTION, "Heat map of the hits", words["caption"])
