"""The plot of power against replicates."""

from collections.abc import Iterator
from math import ceil

from pepweave.assessment.summary.hits import unit
from pepweave.output.figures.canvas import WIDTH, Plot, frame, key
from pepweave.output.figures.colours import condition_colour, condition_marker
from pepweave.output.figures.contrasts import GUIDE
from pepweave.output.figures.labels import label
from pepweave.typedefs import Settings, Tables

_MOST_PANELS = 4
_TICKS = (2, 3, 5, 10, 20, 50, 100, 300, 1000, 10_000)


def power_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    if "power" not in tables or (table := tables["power"].dropna(subset="power")).empty:
        return
    contrasts = list(table.groupby("contrast", sort=False))[:_MOST_PANELS]
    styles = {
        change: (condition_colour(number), condition_marker(number))
        for number, change in enumerate(table["log2_fc"].unique(), 1)
    }
    keys = [key(f"{2**change:.3g}-fold", colour, marker=marker) for change, (colour, marker) in styles.items()]
    columns = min(len(contrasts), 2)
    figure, panels = frame(
        rows=ceil(len(contrasts) / 2),
        columns=columns,
        width=WIDTH * (1, 1.6)[columns - 1],
        top=0.4 * columns,
        keys=keys,
    )
    for axes, (name, rows) in zip(panels, contrasts, strict=False):
        axes.set_xscale("log")
        axes.minorticks_off()
        ticks = [tick for tick in _TICKS if tick <= rows["replicates"].max()]
        axes.set_xticks(ticks, list(map(str, ticks)))
        for change, curve in rows.groupby("log2_fc"):
            colour, marker = styles[change]
            axes.plot(curve["replicates"], 100 * curve["power"], color=colour, marker=marker, markersize=3)
        axes.axvline(rows.loc[rows["as_this_study"], "replicates"].iloc[0], **GUIDE)
        counted = label(f"Replicates: {rows['replicate'].iloc[0].split(' (for a change')[0]}", most=48)
        axes.set(title=label(str(name), most=40), xlabel=counted, ylabel="Changes found (%)", ylim=(0, 102))
    for axes in panels[len(contrasts) :]:
        axes.set_visible(False)
    caption = (
        f"The share of the changing {unit(settings)}s that would be significant, if "
        f"{100 * settings['power']['changed_share']:g}% change by that much; the dashed line is this study."
    )
    yield Plot(figure, "power", "power", "Power", caption)
