"""The profiles of a screen's reference, nearest proteins and known positives (Kirchner et al. 2010, Fig. 3)."""

from math import ceil

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from pepweave.output.figures.canvas import WIDTH, Plot, frame, key, line_key
from pepweave.output.figures.colours import DOWN, FAINT, INK, UP
from pepweave.output.figures.labels import gene_or, label, longest
from pepweave.typedefs import Tables

SECTION = "screens"
_COLUMNS, _MOST_MARKERS, _MOST_KNOWN, _PANELS = 4, 4, 4, 12
MOST_PLEXES, MOST_NAMED = 3, 18


def profiles_plot(ranked: pd.DataFrame, tables: Tables, number: int) -> Plot:
    """Plot the profiles of one screen, `ranked`: a panel for each protein, with the plexes side by side."""
    shown, means, spectra = _chosen(ranked), tables["profiles"], tables["example_profiles"]
    plexes = means.loc[means["protein"].isin(shown.loc[shown["rank"] == 0, "protein"]), "plex"].unique()
    places = sample_places(means[means["plex"].isin(plexes[:MOST_PLEXES])])
    titles = gene_or(shown, "protein")
    named = places.dropna().iloc[:: ceil(len(places) / MOST_NAMED)]
    names = [label(name, most=14) for name in named]
    keys = [line_key("one spectrum or peptide", FAINT), key("geometric mean", DOWN, linestyle="-")]
    keys += [key("that of a known positive", UP, linestyle="-")] * bool((shown["known"] & (shown["rank"] > 0)).any())
    keys += [line_key(f"that of {label(titles.iloc[0])}", INK, "--")]
    columns, bottom = min(_COLUMNS, len(shown)), 0.25 + longest(names, size=7.5)
    figure, panels = frame(
        rows=ceil(len(shown) / columns), columns=columns, width=2 * WIDTH, height=1.3, bottom=bottom, keys=keys
    )
    figure.subplots_adjust(wspace=0.12)
    centres = means[means["protein"].isin(shown["protein"])].pivot(index="protein", columns="sample", values="share")
    centres = centres.reindex(index=shown["protein"], columns=places).to_numpy(float)
    top = min(1.02, 1.4 * np.nanmax(centres))
    for place, (axes, row, name) in enumerate(zip(panels, shown.itertuples(), titles, strict=False)):
        _spectra(axes, spectra[spectra["protein"] == row.protein], places)
        axes.plot(centres[place], "o-", color=UP if row.known and row.rank else DOWN, linewidth=1.4, ms=2.5)
        axes.plot(centres[0], "--", color=INK, linewidth=0.9)
        role = f"rank {row.rank:,.0f}" if row.rank else "reference"
        axes.set(title=f"{label(name, most=14)}, {role}", ylim=(0, top), xlim=(-0.4, len(places) - 0.6))
        axes.set_xticks(named.index, names, fontsize=7.5, rotation=90)
        axes.locator_params(axis="y", nbins=4)
        axes.tick_params(labelleft=place % columns == 0, labelbottom=place >= len(shown) - columns)
        axes.set_ylabel("" if place % columns else "Share of signal")
    for axes in panels[len(shown) :]:
        axes.set_visible(False)
    caption = "Each line is a profile, as shares of its sum over the channels; a close protein follows the dashed line."
    if len(plexes) > 1:
        drawn = ", ".join(map(label, plexes[:MOST_PLEXES]))
        caption += f" Of the reference's {len(plexes)} plexes, these are drawn from left to right: {drawn}."
    return Plot(figure, f"profiles_{number}", SECTION, "Profiles", caption, ranked["reference"].iloc[0])


def _chosen(ranked: pd.DataFrame) -> pd.DataFrame:
    """The references, the nearest proteins, the best known positives beyond those, and any that `labels` names."""
    markers, others = ranked[ranked["rank"] == 0].head(_MOST_MARKERS), ranked[ranked["rank"] > 0]
    room = _PANELS - len(markers)
    later = others.iloc[room - _MOST_KNOWN :]
    known = later[later["known"]].head(_MOST_KNOWN)
    nearest = others.drop(known.index).head(room - len(known))
    asked = others[others["asked"]].head(_PANELS)
    return pd.concat([markers, others.loc[nearest.index.union(known.index).union(asked.index).sort_values()]])


def sample_places(means: pd.DataFrame) -> pd.Series:
    """The sample at each place of the x axis. An empty place between two plexes breaks the lines."""
    parts = [[*rows.unique(), None] for _, rows in means.groupby("plex", sort=False)["sample"]]
    return pd.Series([name for part in parts for name in part][:-1], dtype=object)


def _spectra(axes: Axes, spectra: pd.DataFrame, places: pd.Series) -> None:
    shares = spectra.pivot(index="feature", columns="sample", values="share").reindex(columns=places).to_numpy(float)
    lines = [np.column_stack([places.index, each]) for each in shares]
    axes.add_collection(LineCollection(lines, color=FAINT, linewidth=0.6, alpha=0.8))
