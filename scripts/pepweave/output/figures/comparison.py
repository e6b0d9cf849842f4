"""The variants side by side, from `comparison.tsv`."""

from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import MaxNLocator

from pepweave.output.figures.canvas import Plot, frame, key
from pepweave.output.figures.colours import FAINT, MUTED, NEUTRAL, UP
from pepweave.output.figures.labels import label, longest
from pepweave.typedefs import Settings, Tables

MOST_SHOWN = 30


def comparison_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    if "comparison" not in tables or tables["comparison"]["average_precision"].isna().all():
        return
    scored = tables["comparison"].dropna(subset="average_precision")
    rows = scored.sort_values(["recommended", "average_precision"], ascending=False).head(MOST_SHOWN)
    names, places = [label(name, most=40) for name in rows["variant"]], np.arange(len(rows))
    keys = [key("recommended", UP, marker="D")] if rows["recommended"].any() else []
    figure, panels = frame(columns=3, width=10, height=0.24 * len(rows) + 0.2, left=longest(names) + 0.2, keys=keys)
    promised = np.nan if settings.get("correction") == "none" else 100 * settings["alpha"]
    contents = [
        ("Planted changes found", "Average precision", rows["average_precision"], np.nan),
        ("False calls beside them", "Share of the calls (%)", 100 * rows["false_share"], promised),
        ("With no change", "p-values below 0.05 (%)", 100 * rows["null_p_share"], 5),
    ]
    errors = 2 * rows["average_precision_se"].fillna(0)
    panels[0].errorbar(rows["average_precision"], places, xerr=errors, fmt="none", color=NEUTRAL, lw=1)
    for axes, (title, unit, values, expected) in zip(panels, contents, strict=True):
        for chosen, colour, marker in ((~rows["recommended"], NEUTRAL, "o"), (rows["recommended"], UP, "D")):
            axes.plot(values[chosen], places[chosen], marker, color=colour, ms=5, clip_on=False)
        if axes is not panels[0]:
            axes.axvline(expected, color=MUTED, ls="--", lw=1)
            axes.set_xlim(0, 1.15 * np.nanmax([*values, expected, 5]))
        axes.set(title=title, xlabel=unit, ylim=(len(rows) - 0.4, -0.6))
        axes.set_yticks(places, names if axes is panels[0] else [""] * len(rows))
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.grid(axis="y", color=FAINT, lw=0.4)
    caption = (
        "A good variant lies far right in the first panel (bars are two standard errors), and not far past the dashed "
        "lines, which mark the promised error rates."
    )
    caption += f" The best {MOST_SHOWN} are shown." if len(scored) > MOST_SHOWN else ""
    yield Plot(figure, "comparison", "comparison", "The variants on copies of these data", caption)
