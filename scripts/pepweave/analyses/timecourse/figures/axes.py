"""The time axis of a figure."""

from math import ceil

import pandas as pd
from matplotlib.axes import Axes

from pepweave.output.figures.labels import label, longest
from pepweave.typedefs import Settings


def time_axis(settings: Settings) -> str:
    return f"Time ({label(settings['time_unit'])})" if settings.get("time_unit") else "Time"


def name_times(axes: Axes, times: pd.Index) -> None:
    """Name columns that are equally wide, however uneven their times."""
    inches = axes.bbox.width / axes.figure.dpi
    step = ceil(0.13 * len(times) / inches)
    names = [f"{time:g}" for time in times[::step]]
    upright = longest(names, size=8) < 0.85 * inches / len(names)
    axes.set_xticks(range(0, len(times), step), names, fontsize=8, rotation=0 if upright else 90)
