"""A figure's frame: style, margins and legend. Sizes are in inches.

Margins are computed from the lengths of the labels, because a layout engine would draw each figure twice more.
"""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from io import BytesIO
from math import ceil
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from pepweave.output.figures.colours import INK, MUTED, condition_colour, condition_marker
from pepweave.output.figures.labels import RIGHT_MARGIN, label, longest
from pepweave.typedefs import Settings, Tables

WIDTH = 5.0  # still legible when shrunk to a phone's width
_LEGEND_ROW = 0.2
_MOST_KEYS = 24
_STYLE = {
    "font.size": 9.5,
    "text.parse_math": False,
    "text.hinting": "none",  # it takes time, and does not show at 200 dpi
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
    style: Any = _STYLE
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not support")
        mpl.rcdefaults()
        mpl.rcParams.update(style)
        yield


class HouseFigure(Figure):
    """Keeps our style when a user saves it later, and shows itself in a notebook without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with nullcontext() if mpl.rcParams["svg.hashsalt"] == _STYLE["svg.hashsalt"] else house_style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(image := BytesIO(), format="png", dpi=100)
        return image.getvalue()


def frame(
    *,
    rows: int = 1,
    columns: int = 1,
    width: float = WIDTH,
    height: float = 2.9,
    left: float = 0.75,
    right: float = RIGHT_MARGIN,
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
    figure = HouseFigure(figsize=(width, total))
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


def line_key(text: str, colour: str, linestyle: Any = "-") -> Key:
    return key(text, colour, marker="", linestyle=linestyle)


def condition_keys(samples: pd.DataFrame, *, marker: str | None = None) -> list[Key]:
    """A legend's entries for the conditions. With no `marker`, each condition has its own."""
    names = samples.groupby("condition_number")["condition"].first()
    return [
        key(name, condition_colour(number), marker=marker or condition_marker(number))
        for number, name in zip(names.index, names, strict=True)
    ]


def _legend(figure: Figure, labels: Sequence[str], handles: Sequence[Artist], per_row: int) -> None:
    # Older matplotlib drops entries whose labels start with an underscore, so the labels go in afterwards.
    legend = figure.legend(
        handles, ["-"] * len(labels), loc="lower center", ncols=per_row, columnspacing=1.2, handletextpad=0.4
    )
    for text, content in zip(legend.get_texts(), labels, strict=True):
        text.set_text(content)


Plotter = Callable[[Tables, Settings], Iterator[Plot]]
