"""The map of the compartments, and each one's profiles."""

from collections.abc import Iterator
from math import ceil
from typing import Any

import pandas as pd

from pepweave.analyses.similarity.figures.profiles import MOST_NAMED, MOST_PLEXES, sample_places
from pepweave.output.figures.canvas import WIDTH, Plot, frame, key, line_key
from pepweave.output.figures.choice import labelled_in
from pepweave.output.figures.colours import FAINT, INK, condition_colour, condition_marker
from pepweave.output.figures.labels import asked_names, label, longest, name_points
from pepweave.typedefs import Settings, Tables

SECTION = "compartments"
_COLUMNS, _MOST_PANELS = 4, 40


def compartment_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    if "compartments" in tables:
        names = tables["compartment_scores"]["compartment"].tolist()
        yield map_plot(tables["compartments"], names, labelled_in(settings).among(tables["compartments"]))
        yield ranges_plot(tables["compartment_profiles"], names)


def map_plot(table: pd.DataFrame, names: list[str], asked: pd.Series | None = None) -> Plot:
    styles = {name: (condition_colour(number), condition_marker(number)) for number, name in enumerate(names, 1)}
    keys = [key("no compartment", FAINT), *(key(name, colour, marker=mark) for name, (colour, mark) in styles.items())]
    pairs = [(1, 2), (3, 4)] if table["pc4"].any() else [(1, 2)]
    figure, panels = frame(columns=len(pairs), width=2 * WIDTH, height=4, top=0.15, keys=keys)
    figure.subplots_adjust(wspace=0.18)
    others = table[~table["is_marker"]]
    for axes, (first, second) in zip(panels, pairs, strict=True):
        x, y, unplaced = f"pc{first}", f"pc{second}", others[others["compartment"] == ""]
        axes.scatter(unplaced[x], unplaced[y], s=5, color=FAINT, linewidths=0, rasterized=True)
        for name, (colour, mark) in styles.items():
            own, markers = others[others["compartment"] == name], table[table["marker_of"] == name]
            style: dict[str, Any] = {"color": colour, "marker": mark, "rasterized": True}
            axes.scatter(own[x], own[y], s=2 + 10 * own["probability"], alpha=0.6, linewidths=0, **style)
            axes.scatter(markers[x], markers[y], s=16, edgecolors=INK, linewidths=0.4, zorder=3, **style)
        axes.set(xlabel=f"Principal component {first}", ylabel=f"Principal component {second}")
        if asked is not None:
            name_points(axes, table[x], table[y], table["gene"][:0], asked=asked_names(table, asked, "protein"))
    caption = (
        "Markers are outlined, and other proteins grow with their probability; the assignment uses all components."
    )
    return Plot(figure, "compartment_map", SECTION, "Map of the compartments", caption)


def ranges_plot(ranges: pd.DataFrame, names: list[str]) -> Plot:
    plexes, shown = ranges["plex"].unique(), names[:_MOST_PANELS]
    places = sample_places(ranges[ranges["plex"].isin(plexes[:MOST_PLEXES])])
    named = places.dropna().iloc[:: ceil(len(places) / MOST_NAMED)]
    ticks, columns = [label(name, most=14) for name in named], min(_COLUMNS, len(shown))
    keys = [line_key("markers", INK, "--"), line_key("assigned proteins, in the compartment's colour", FAINT)]
    bottom = 0.25 + longest(ticks, size=7.5)
    figure, panels = frame(
        rows=ceil(len(shown) / columns), columns=columns, width=2 * WIDTH, height=1.2, bottom=bottom, keys=keys
    )
    for number, (axes, name) in enumerate(zip(panels, shown, strict=False)):
        own, colour = ranges[ranges["compartment"] == name].set_index("sample"), condition_colour(number + 1)
        markers, others = (own[own["is_marker"] == flag].reindex(places) for flag in (True, False))
        axes.fill_between(places.index, others["low"], others["high"], color=colour, alpha=0.25, linewidth=0)
        axes.plot(places.index, others["share"], color=colour, linewidth=1.4)
        axes.plot(places.index, markers["share"], "--", color=INK, linewidth=0.9)
        axes.set(title=label(name, most=26), ylim=(0, None), ylabel="" if number % columns else "Share of signal")
        axes.set_xticks(named.index, ticks, fontsize=7.5, rotation=90)
        axes.locator_params(axis="y", nbins=4)
        axes.tick_params(labelbottom=number >= len(shown) - columns)
    for axes in panels[len(shown) :]:
        axes.set_visible(False)
    caption = "Lines are medians, and the band holds 80% of the assigned proteins, which should follow the markers."
    if len(plexes) > MOST_PLEXES or len(names) > _MOST_PANELS:
        caption += f" At most {MOST_PLEXES} plexes and {_MOST_PANELS} compartments are drawn."
    return Plot(figure, "compartment_profiles", SECTION, "Profiles of the compartments", caption)
