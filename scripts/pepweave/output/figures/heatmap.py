"""The clustered heat maps of an analysis's hits."""

from collections.abc import Collection, Iterator, Mapping

import pandas as pd
from matplotlib.colors import LinearSegmentedColormap

from pepweave.analyses import DEFAULT_TYPE
from pepweave.assessment.summary.hits import heatmap_words
from pepweave.output.figures.canvas import Plot, condition_keys, frame
from pepweave.output.figures.choice import labelled_in
from pepweave.output.figures.colours import DOWN, UP, condition_colour
from pepweave.output.figures.labels import TICK, label, labels, longest, name_columns, name_rows, stress
from pepweave.typedefs import Settings, Tables

SECTION = "hits"
_COLOURS = LinearSegmentedColormap.from_list("change", [DOWN, "#f7f7f7", UP]).with_extremes(bad="#d9dde1")
_MOST_NAMED_SAMPLES = 30


def heatmap_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    for view, cells in tables["heatmap"].groupby("view", sort=False) if "heatmap" in tables else ():
        samples = tables["samples"].set_index("sample").loc[cells["sample"].unique()]
        words = heatmap_words(settings.get("type", DEFAULT_TYPE))
        yield heatmap_plot(str(view), cells, samples, words, asked=labelled_in(settings).rows)


def heatmap_plot(
    view: str, cells: pd.DataFrame, samples: pd.DataFrame, words: Mapping[str, str], *, asked: Collection[str] = ()
) -> Plot:
    rows = labels(cells.drop_duplicates("id")["name"])
    columns = [label(name, most=16) for name in samples.index] if len(samples) <= _MOST_NAMED_SAMPLES else []
    figure, (axes,) = frame(
        height=max(1.5, 0.115 * len(rows) + 0.2),
        left=longest(rows, size=7.5) + 0.2,
        bottom=longest(columns, size=7) + 0.4,
        right=0.9,
        keys=condition_keys(samples, marker="s"),
    )
    reach = max(cells["value"].abs().quantile(0.98), 0.01)
    values = cells["value"].to_numpy().reshape(len(rows), -1)
    image = axes.imshow(values, cmap=_COLOURS, vmin=-reach, vmax=reach, aspect="auto", interpolation="none")
    colours = samples["condition_number"].map(condition_colour).tolist()
    axes.broken_barh([(place - 0.5, 1) for place in range(len(samples))], (-1.5, 0.7), facecolors=colours, linewidth=0)
    axes.set(ylim=(len(rows) - 0.5, -1.5), xlim=(-0.5, len(samples) - 0.5))
    stress(name_rows(axes, rows, size=7), cells["id"].drop_duplicates().isin(asked))
    name_columns(axes, columns, size=7)
    axes.set_xlabel("Sample", labelpad=4 + 2 * TICK * bool(columns) + 72 * longest(columns, size=7))
    axes.set_title(label(view, most=34))
    figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.035, min(1, 14 / len(rows)))), label=words["label"])
    return Plot(figure, f"hits_{view}", SECTION, "Heat map of the hits", words["caption"])
