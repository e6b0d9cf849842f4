"""A figure's frame: style, margins, legend and labels. Sizes are in inches.

Margins are computed from the lengths of the labels, because a layout engine would draw each figure twice more.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import ceil
from typing import Any
from unicodedata import east_asian_width

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from pepweave.figures.colours import INK, MUTED

WIDTH = 5.0  # still legible when shrunk to a phone's width
_RIGHT = 0.2
_LEGEND_ROW = 0.2
_MOST_KEYS = 24
_FALLBACK_FONTS = ("Noto Sans CJK JP", "Droid Sans Fallback", "Arial Unicode MS", "Microsoft YaHei")
_STYLE = {
    "font.size": 9.5,
    "text.parse_math": False,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "savefig.dpi": 200,
    "svg.fonttype": "none",  # text stays text, for editing and for the reader's own fonts
    "svg.hashsalt": "pepweave",  # the same element ids in every run
}

Key = tuple[str, Artist]  # an entry of a legend


@dataclass(frozen=True)
class Plot:
    figure: Figure
    name: str
    section: str
    title: str
    caption: str  # one sentence on how to read it
    contrast: str = ""


@contextmanager
def house_style() -> Iterator[None]:
    """Our style, whatever the user's matplotlibrc says. Draw and save inside it."""
    installed = {font.name for font in fontManager.ttflist}
    fonts = ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed), "sans-serif"]
    style: Any = {**_STYLE, "font.family": fonts}
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not support")
        mpl.rcdefaults()
        mpl.rcParams.update(style)
        yield


def frame(
    *,
    rows: int = 1,
    columns: int = 1,
    width: float = WIDTH,
    height: float = 2.9,
    left: float = 0.75,
    right: float = _RIGHT,
    bottom: float = 0.55,
    top: float = 0.35,
    keys: Sequence[Key] = (),
) -> tuple[Figure, list[Axes]]:
    """A figure of panels that are each `height` high, with a legend of `keys` beneath them."""
    if len(keys) > _MOST_KEYS:
        keys = [*keys[: _MOST_KEYS - 1], (f"and {len(keys) - _MOST_KEYS + 1} more", Line2D([], [], linestyle=""))]
    labels = [label(text, most=int(width * 10)) for text, _ in keys]
    lengths = sorted((longest([text]) + 0.45 for text in labels), reverse=True)
    per_row = max(1, int((np.cumsum(lengths) <= width - 0.1).sum()))
    bottom += ceil(len(keys) / per_row) * _LEGEND_ROW + 0.1 * bool(keys)
    total = bottom + rows * (height + top)
    figure = Figure(figsize=(width, total))
    margins = {"left": left / width, "right": 1 - right / width, "bottom": bottom / total, "top": 1 - top / total}
    grid = figure.subplots(rows, columns, squeeze=False, gridspec_kw={**margins, "hspace": top / height, "wspace": 0.3})
    for axes in grid.flat:
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    if keys:
        order = sorted(range(len(keys)), key=lambda at: at % per_row)  # matplotlib fills columns, and people read rows
        _legend(figure, [labels[at] for at in order], [keys[at][1] for at in order], per_row)
    return figure, list(grid.flat)


def key(text: str, colour: str, *, marker: str = "o", linestyle: Any = "") -> Key:
    return text, Line2D([], [], color=colour, marker=marker, markersize=5, linestyle=linestyle)


def label(text: str, *, most: int = 22) -> str:
    """A user's name on one line, cut in the middle if it is long, since names tend to differ at their ends."""
    plain = "".join(character if character.isprintable() else " " for character in text)
    return plain if len(plain) <= most else f"{plain[: (most - 1) // 2]}…{plain[-(most // 2) :]}"


def longest(labels: Sequence[str], *, size: float = 9) -> float:
    """A generous guess at the width of the widest label."""

    def ems(character: str) -> float:
        if character in "MWmw…@%" or east_asian_width(character) in "WF":
            return 1.0
        return 0.72 if character.isupper() else 0.62

    return max((sum(map(ems, text)) for text in labels), default=0) * size / 72


def name_points(axes: Axes, x: pd.Series, y: pd.Series, names: pd.Series) -> None:
    """Write `names`, whose index picks points of `x` and `y`, beside them wherever that hides nothing."""
    axes.autoscale_view()
    dpi, box = axes.figure.dpi, axes.bbox
    spots = axes.transData.transform(np.column_stack([x, y]))
    gap, half_line = 0.06 * dpi, 0.06 * dpi
    taken = spots[:, [0, 0, 1, 1]] + np.array([-1, 1, -1, 1]) * gap / 3  # left, right, bottom, top
    for row, name in names.items():
        text = label(name, most=16)
        length = longest([text], size=8) * dpi
        across, up = spots[x.index.get_loc(row)]
        for side, start in ((1, across + gap), (-1, across - gap - length)):
            end, low, high = start + length, up - half_line, up + half_line
            left, right, bottom, top = taken.T
            hides = ((start < right) & (end > left) & (low < top) & (high > bottom)).any()
            if not hides and box.x0 <= start and end <= box.x1 + _RIGHT * dpi:
                place: Any = {"textcoords": "offset points", "ha": "left" if side > 0 else "right", "va": "center"}
                axes.annotate(text, (x[row], y[row]), (4.5 * side, 0), fontsize=8, **place)
                taken = np.vstack([taken, [start, end, low, high]])
                break


def _legend(figure: Figure, labels: Sequence[str], handles: Sequence[Artist], per_row: int) -> None:
    # Older matplotlib drops entries whose labels start with an underscore, so the labels go in afterwards.
    legend = figure.legend(
        handles, ["-"] * len(labels), loc="lower center", ncols=per_row, columnspacing=1.2, handletextpad=0.4
    )
    for text, content in zip(legend.get_texts(), labels, strict=True):
        text.set_text(content)
