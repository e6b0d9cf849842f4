"""The unnormalized ratios against the mix of the labels: Fig. 1 of Ting et al. 2009."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pepweave.output.figures.canvas import Plot, frame, line_key
from pepweave.output.figures.colours import INK, NEUTRAL, UP
from pepweave.output.figures.labels import label

_MOST_RUNS = 24
_ACROSS = 4
_LINES = {"observed": (NEUTRAL, "-"), "normal, observed mean": (INK, ":"), "normal, expected mean": (UP, "--")}


def mixing_plots(runs: pd.DataFrame, ratios: pd.DataFrame) -> Iterator[Plot]:
    from scipy.ndimage import gaussian_filter1d

    shown = runs.head(_MOST_RUNS)
    columns = min(len(shown), _ACROSS)
    keys = [line_key(text, *style) for text, style in _LINES.items()]
    rows = -(-len(shown) // columns)
    figure, panels = frame(rows=rows, columns=columns, width=max(5, 2.5 * columns), height=1, top=0.55, keys=keys)
    for axes, name, expected in zip(panels, shown["sample"], shown["expected"], strict=False):
        own = ratios.loc[ratios["sample"] == name, "log2_before"].dropna().to_numpy()
        axes.set_title(f"{label(name, most=14)}, expected {expected:.3g}", fontsize=8.5)
        axes.locator_params(nbins=4)
        if len(own) < 3 or (sd := own.std(ddof=1)) < 1e-9:
            continue
        means = (own.mean(), np.log2(expected))
        edges = np.linspace(min(means) - 4 * sd, max(means) + 4 * sd, 201)
        x, step = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
        counts = np.histogram(own, edges)[0] / (len(own) * step)
        curves = [gaussian_filter1d(counts, 0.9 * sd * len(own) ** -0.2 / step, mode="constant")]
        curves += [np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi)) for mean in means]
        for curve, (colour, style) in zip(curves, _LINES.values(), strict=True):
            axes.plot(x, curve, color=colour, linestyle=style, linewidth=1.2)
    for axes in panels[len(shown) :]:
        axes.set_visible(False)
    for axes in panels[len(shown) - columns : len(shown)]:
        axes.set_xlabel("log2 ratio before")
    for axes in panels[::columns]:
        axes.set_ylabel("Density")
    caption = (
        "A curve away from the red one means a mix of the labels other than planned, or a change in most proteins."
    )
    if len(shown) < len(runs):
        caption += f" Only the first {len(shown)} of the {len(runs)} are drawn."
    yield Plot(figure, "mixing", "runs", "Unnormalized ratios against the expected mix", caption)
