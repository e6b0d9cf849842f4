"""The top gene sets of each contrast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pepweave.output.figures.canvas import Plot, frame, key, line_key
from pepweave.output.figures.colours import DOWN, MUTED, NEUTRAL, UP
from pepweave.output.figures.labels import label, longest
from pepweave.output.figures.top_sets import TESTS, top_sets
from pepweave.typedefs import Settings, Tables

SECTION = "enrichment"
_LINE = 30  # letters
_COLOURS = {"up": UP, "down": DOWN, "": NEUTRAL}
_MARKERS = {"up": "^", "down": "v", "": "o"}
_CAPTIONS = {
    "rank": "Sets beyond the dashed line lie higher or lower among all proteins than their correlation explains.",
    "over_all": "Sets beyond the dashed line hold more hits than chance would give independent proteins.",
}
_GROUPS = " A number in brackets counts further sets with much the same proteins, which are not drawn."


def enrichment_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    for contrast, rows in tables["enrichment"].groupby("contrast", sort=False) if "enrichment" in tables else ():
        for test in _CAPTIONS:
            if len(top := top_sets(rows, test)):
                yield _plot(str(contrast), test, top, settings["enrichment"]["alpha"])


def _plot(contrast: str, test: str, top: pd.DataFrame, alpha: float) -> Plot:
    names = [
        _in_two_lines(label(name, most=56) + (f" (+{similar})" if similar else ""))
        for name, similar in zip(top["set"], top["similar"], strict=True)
    ]
    keys = [key(side, _COLOURS[side], marker=_MARKERS[side]) for side in ("up", "down") if test == "rank"]
    keys.append(line_key(f"q = {alpha:g}", MUTED, "--"))
    left = min(longest("\n".join(names).split("\n"), size=8) + 0.2, 3.0)
    figure, (axes,) = frame(height=0.32 * len(top) + 0.3, left=left, right=0.8, keys=keys)
    _lollipops(axes, top, alpha)
    axes.set_yticks(range(len(top)), names, fontsize=8)
    counts = top["size"].map("{:.0f}".format)
    counts = counts if test == "rank" else top["hits"].map("{:.0f} of ".format) + counts
    beside = {"transform": axes.get_yaxis_transform(), "va": "center", "fontsize": 8, "color": MUTED}
    for row, text in enumerate(["proteins" if test == "rank" else "hits", *counts], -1):
        axes.text(1.03, row, text, **beside)  # type: ignore[arg-type]
    figure.text(0.02, axes.get_position().y1 + 0.02, label(contrast, most=40))
    title = f"Gene sets: {TESTS[test].lower()}"
    caption = _CAPTIONS[test] + _GROUPS * bool(top["similar"].any())
    return Plot(figure, f"enrichment_{test}_{contrast}", SECTION, title, caption, contrast)


def _in_two_lines(name: str) -> str:
    """Names in GO and Reactome are long, and often differ only in a few words."""
    if len(name) <= _LINE:
        return name
    gaps = [at for at, letter in enumerate(name) if letter in " _" and len(name) - _LINE - 6 <= at <= _LINE + 6]
    at = min(gaps, key=lambda gap: abs(gap - len(name) / 2), default=len(name) // 2)
    return f"{name[:at]}\n{name[at:].lstrip()}"


def _lollipops(axes: Axes, top: pd.DataFrame, alpha: float) -> None:
    strength, rows = -np.log10(top["q_value"].to_numpy(float) + 1e-300), np.arange(len(top))
    for side, colour in _COLOURS.items():
        own = (top["direction"] == side).to_numpy()
        axes.hlines(rows[own], 0, strength[own], color=colour, linewidth=1)
        axes.plot(strength[own], rows[own], _MARKERS[side], color=colour, markersize=5, clip_on=False)
    axes.axvline(-np.log10(alpha), color=MUTED, linestyle="--", linewidth=0.8)
    reach = 1.08 * max(strength.max(), -np.log10(alpha))
    axes.set(xlim=(0, reach), ylim=(len(top) - 0.4, -0.6), xlabel="\N{MINUS SIGN}log10 q-value")
    axes.locator_params(axis="x", nbins=4)
