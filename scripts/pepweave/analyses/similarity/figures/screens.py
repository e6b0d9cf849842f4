"""The figures of the first similarity screens."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, StrMethodFormatter

from pepweave.analyses.similarity import SHOWN_SCREENS
from pepweave.analyses.similarity.figures.profiles import SECTION, profiles_plot
from pepweave.output.figures.canvas import Key, Plot, frame, key, line_key
from pepweave.output.figures.choice import labelled_in
from pepweave.output.figures.colours import DOWN, FAINT, INK, NEUTRAL, UP
from pepweave.output.figures.labels import asked_names, gene_or, labels, longest, name_points, name_rows, stress
from pepweave.typedefs import Settings, Tables

_MOST_RANKS = 25


def similarity_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    similarity = tables["similarity"].assign(asked=labelled_in(settings).among)
    for number, (_, screen) in enumerate(tables["screens"].head(SHOWN_SCREENS).iterrows(), 1):
        ranked = similarity[similarity["reference"] == screen["reference"]]
        yield profiles_plot(ranked, tables, number)
        if len(others := ranked[ranked["rank"] > 0]):
            yield distances_plot(others, screen, number)
            if others["rank_low"].notna().any():
                yield stability_plot(others, number)
            if (others["distance"] != others["pcp_distance"]).any():
                yield rankings_plot(others, number)


def distances_plot(others: pd.DataFrame, screen: pd.Series, number: int) -> Plot:
    from scipy.special import betainc

    fitted = np.isfinite(screen["beta_a"])
    keys = [line_key("fitted curve", INK)] if fitted else []
    keys += [line_key("cut-off", DOWN, "--")]
    known = others.loc[others["known"], "distance"]
    figure, (axes,) = frame(top=0.15, keys=keys + [key("known positive", UP, marker="|")] * bool(len(known)))
    edges = np.linspace(0, others["distance"].max() or 1, int(np.clip(np.sqrt(len(others)), 8, 60)) + 1)
    axes.stairs(np.histogram(others["distance"], edges)[0], edges, fill=True, color=FAINT)
    if fitted:  # the count expected in each bar, which is finite where the density is not
        below = betainc(screen["beta_a"], screen["beta_b"], np.minimum(edges / screen["beta_upper"], 1))
        axes.plot((edges[1:] + edges[:-1]) / 2, len(others) * np.diff(below), color=INK, linewidth=1.3)
    axes.axvline(screen["cutoff"], color=DOWN, linestyle="--", linewidth=1.1)
    axes.plot(known, np.full(len(known), 0.03), "|", color=UP, ms=9, transform=axes.get_xaxis_transform())
    axes.set(xlabel="Distance from the reference", ylabel="Number of proteins", ylim=(0, None))
    floor, asked = pd.Series(0.06 * axes.get_ylim()[1], others.index), asked_names(others, others["asked"], "protein")
    name_points(axes, others["distance"], floor, asked[:0], asked=asked)
    caption = "The shortlist lies left of the cut-off, which is a quantile of these distances and no significance test."
    return Plot(figure, f"distances_{number}", SECTION, "Distances", caption, screen["reference"])


def stability_plot(others: pd.DataFrame, number: int) -> Plot:
    top = others[(np.arange(len(others)) < _MOST_RANKS) | (others["asked"] & (others["asked"].cumsum() <= _MOST_RANKS))]
    names, places = labels(gene_or(top, "protein")), np.arange(len(top))
    colours, keys = _kinds(top)
    figure, (axes,) = frame(top=0.15, left=0.25 + longest(names, size=7.5), keys=keys)
    axes.hlines(places, top["rank_low"], top["rank_high"], color=FAINT, linewidth=2)
    axes.scatter(top["rank"], places, c=colours, s=14, zorder=3)
    stress(name_rows(axes, names, size=7.5), top["asked"])
    axes.set(xlabel="Rank (1 is nearest to the reference)", ylim=(len(top) - 0.4, -0.6))
    _rank_scale(axes, "x", max(top["rank_high"].max(), len(top)))
    caption = "A bar holds 90% of a protein's ranks when the spectra are resampled; a long one marks an unsure rank."
    return Plot(figure, f"stability_{number}", SECTION, "Stability of the ranks", caption, top["reference"].iloc[0])


def rankings_plot(others: pd.DataFrame, number: int) -> Plot:
    rows = others.sort_values(["known", "shortlisted"], kind="stable")
    colours, keys = _kinds(rows)
    figure, (axes,) = frame(top=0.15, keys=keys)
    axes.plot([1, len(rows)], [1, len(rows)], color=FAINT, linewidth=0.8, zorder=0)
    sizes = np.where(rows["known"] | rows["shortlisted"], 14, 4)
    axes.scatter(rows["rank"], rows["pcp_rank"], c=colours, s=sizes, linewidths=0, rasterized=True)
    axes.set(xlabel="Rank in this screen", ylabel="Rank by correlation profiling")
    for axis in "xy":
        _rank_scale(axes, axis, len(rows))
    name_points(
        axes, rows["rank"], rows["pcp_rank"], rows["gene"][:0], asked=asked_names(rows, rows["asked"], "protein")
    )
    caption = "A protein above the diagonal is nearer the top in this screen than by protein correlation profiling."
    return Plot(figure, f"rankings_{number}", SECTION, "The two rankings", caption, rows["reference"].iloc[0])


def _kinds(rows: pd.DataFrame) -> tuple[list[str], list[Key]]:
    colours = np.select([rows["known"], rows["shortlisted"]], [UP, DOWN], NEUTRAL).tolist()
    names = {UP: "known positive", DOWN: "shortlisted", NEUTRAL: "other"}
    return colours, [key(name, colour) for colour, name in names.items() if colour in colours]


def _rank_scale(axes: Axes, name: str, last: float) -> None:
    ticks = [step * 10**power for power in range(7) for step in ((1, 2, 5) if last < 300 else (1,))]
    axes.set(**{f"{name}scale": "log", f"{name}lim": (0.8, 1.25 * last)})
    axis = getattr(axes, f"{name}axis")
    axis.set_ticks([tick for tick in ticks if tick <= 1.25 * last])
    axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axis.set_minor_locator(NullLocator())
