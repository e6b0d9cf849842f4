"""A few features along the run order, before and after their drift was corrected."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pepweave.output.figures.canvas import Plot, frame
from pepweave.output.figures.colours import FAINT, INK, NEUTRAL
from pepweave.output.figures.labels import label
from pepweave.typedefs import Tables


def drift_plots(tables: Tables) -> Iterator[Plot]:
    if "drift" not in tables or not len(table := tables["drift"]):
        return
    table = table.assign(batch=pd.factorize(table["batch"], use_na_sentinel=False)[0])
    restarts = (table.groupby("run_order")["batch"].nunique() > 1).any()
    table = table.assign(place=_places(table) if restarts else table["run_order"]).sort_values("place", kind="stable")
    names = tables["drift"]["id"].unique()
    figure, panels = frame(rows=len(names), columns=2, height=1.2, top=0.5)
    for name, before, after in zip(names, panels[::2], panels[1::2], strict=True):
        own = table[table["id"] == name]
        corrected, pools = own["before"] - own["correction"], own["role"] == "qc"
        after.sharey(before)
        for axes, values in ((before, own["before"]), (after, corrected)):
            axes.plot(own["place"][~pools], values[~pools], "o", color=NEUTRAL, markersize=2.5, mew=0, alpha=0.7)
            axes.plot(own["place"][pools], values[pools], "D", color=INK, markerfacecolor="white", markersize=3.5)
        for _, batch in own[~pools].groupby("batch"):
            before.plot(batch["place"], corrected[~pools].mean() + batch["correction"], color=INK, linewidth=1.2)
        after.axhline(corrected[~pools].mean(), color=FAINT, linewidth=1, zorder=0)
        before.set(title=label(name), ylabel="log2 intensity")
        after.set(title="Corrected")
    for axes in panels[-2:]:
        axes.set_xlabel("Run order, batch after batch" if restarts else "Run order")
    caption = (
        "From the most corrected one down to a typical one. Lines show what was subtracted, dots are samples, and "
        "diamonds any QC runs."
    )
    yield Plot(figure, "drift", "qc", "Drift before and after its correction", caption)


def _places(table: pd.DataFrame) -> pd.Series:
    """Lay the batches end to end."""
    ends = table.groupby("batch", sort=False)["run_order"].agg(["min", "max"])
    lengths = ends["max"] - ends["min"] + 1
    return table["run_order"] + table["batch"].map(np.cumsum(lengths) - lengths - ends["min"] + 1)
