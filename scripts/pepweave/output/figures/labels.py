"""Users' names in a figure: their text, their width in inches, and their places."""

from collections.abc import Iterable, Sequence
from typing import Any
from unicodedata import east_asian_width

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.text import Text
from matplotlib.transforms import Transform

from pepweave.output.figures.colours import INK, MUTED
from pepweave.protein_names import short_name, shown_names

RIGHT_MARGIN = 0.2  # of a figure; a point's name may reach into it
TICK = 3.5  # the length of a tick, and its distance from its name, in points
_WIDEST = 32  # characters of a row's name
_MOST_OF_A_PROTEIN = 5
_ANGLES = np.radians([30, 150, -30, -150, 0, 180, 65, 115, -65, -115])
_OFFSETS = np.vstack([far * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) for far in (11, 20, 32, 48, 66)])


def gene_or(rows: pd.DataFrame, column: str) -> pd.Series:
    """What to call each row, where `column` identifies it. Rows that differ there get different names."""
    proteins = rows["protein"] if column == "id" and "protein" in rows else rows[column]
    return shown_names(rows[column], rows["gene"], proteins)


def labels(names: Iterable[str], *, most: int = 16) -> list[str]:
    """A `label` for each name, with more room if different names would otherwise look the same."""
    names = list(names)
    for room in range(most, _WIDEST, 4):
        if len(set(cut := [label(name, most=room) for name in names])) == len(set(names)):
            return cut
    return [label(name, most=_WIDEST) for name in names]


def label(text: str, *, most: int = 22) -> str:
    """A user's name on one line, cut in the middle if it is long, since names tend to differ at their ends."""
    plain = "".join(character if character.isprintable() else " " for character in short_name(text))
    return plain if len(plain) <= most else f"{plain[: (most - 1) // 2]}…{plain[-(most // 2) :]}"


def longest(labels: Sequence[str], *, size: float = 9) -> float:
    """A generous guess at the width of the widest label."""

    def ems(character: str) -> float:
        if character in "MWmw…@%" or east_asian_width(character) in "WF":
            return 1.0
        return 0.72 if character.isupper() else 0.62

    return max((sum(map(ems, text)) for text in labels), default=0) * size / 72


def asked_names(rows: pd.DataFrame, asked: pd.Series, column: str = "id") -> pd.Series:
    """Names for the rows that the user's `labels` ask for. Of a protein with many rows, only the first get one."""
    chosen = rows[asked]
    names = gene_or(chosen, column)
    return names.where(chosen.groupby("protein").cumcount() < _MOST_OF_A_PROTEIN, "") if "protein" in rows else names


def name_points(
    axes: Axes, x: pd.Series, y: pd.Series, names: pd.Series, *, asked: pd.Series | None = None, ring: float = 6.5
) -> None:
    """Write `names`, whose index picks points of `x` and `y`, beside them wherever that hides nothing.

    The points that are `asked` for get a `ring` of that many points across and their name, however crowded their place.
    """
    axes.autoscale_view()
    dpi, box = axes.figure.dpi, axes.bbox
    spots = axes.transData.transform(np.column_stack([x, y]))
    gap, half_line = 0.06 * dpi, 0.06 * dpi
    taken = spots[:, [0, 0, 1, 1]] + np.array([-1, 1, -1, 1]) * gap / 3  # left, right, bottom, top
    if asked is not None and len(asked := asked[(x + y)[asked.index].notna()]):
        taken = np.vstack([taken, _name_asked(axes, x[asked.index], y[asked.index], asked, taken, ring)])
        names = names.drop(asked.index, errors="ignore")
    for row, text in zip(names.index, labels(names), strict=True):
        length = longest([text], size=8) * dpi
        across, up = spots[x.index.get_loc(row)]
        for side, start in ((1, across + gap), (-1, across - gap - length)):
            end, low, high = start + length, up - half_line, up + half_line
            left, right, bottom, top = taken.T
            hides = ((start < right) & (end > left) & (low < top) & (high > bottom)).any()
            if not hides and box.x0 <= start and end <= box.x1 + RIGHT_MARGIN * dpi:
                place: Any = {"textcoords": "offset points", "ha": "left" if side > 0 else "right", "va": "center"}
                axes.annotate(text, (x[row], y[row]), (4.5 * side, 0), fontsize=8, **place)
                taken = np.vstack([taken, [start, end, low, high]])
                break


def _name_asked(
    axes: Axes, x: pd.Series, y: pd.Series, names: pd.Series, points: np.ndarray, ring: float
) -> np.ndarray:
    """Put each name where it covers least, at the end of a short line. Returns the names' boxes."""
    axes.scatter(x, y, s=ring**2, facecolors="none", edgecolors=INK, linewidths=0.9, zorder=5)
    dpi, box, named = axes.figure.dpi, axes.bbox, names != ""
    rings = axes.transData.transform(np.column_stack([x, y]))
    kept_clear = rings[:, [0, 0, 1, 1]] + np.array([-1, 1, -1, 1]) * (ring / 2 + 1) * dpi / 72
    reach = np.hypot(*_OFFSETS.T)
    for spot, text, *point in zip(rings[named], labels(names[named]), x[named], y[named], strict=True):
        length, (across, up) = 1.1 * longest([text], size=8) * dpi, (spot + _OFFSETS * dpi / 72).T
        starts = np.where(_OFFSETS[:, 0] > 0, across, across - length)
        boxes = np.column_stack([starts, starts + length, up - 0.075 * dpi, up + 0.075 * dpi])
        outside = (boxes[:, 0] < box.x0) | (boxes[:, 1] > box.x1) | (boxes[:, 2] < box.y0) | (boxes[:, 3] > box.y1)
        cost = 300 * outside + 100 * _overlaps(boxes, kept_clear) + 8 * np.log1p(_overlaps(boxes, points)) + reach / 3
        offset = _OFFSETS[best := cost.argmin()]
        rightwards = offset[0] > 0
        style: Any = {"textcoords": "offset points", "ha": "left" if rightwards else "right", "va": "center"}
        style["arrowprops"] = {"arrowstyle": "-", "lw": 0.6, "color": INK, "shrinkA": 0, "shrinkB": ring / 2}
        style["arrowprops"]["relpos"] = (0 if rightwards else 1, 0.5)
        style["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.8}
        axes.annotate(text, (point[0], point[1]), tuple(offset), fontsize=8, fontweight="bold", zorder=6, **style)
        kept_clear = np.vstack([kept_clear, boxes[best]])
    return kept_clear


def _overlaps(boxes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """How many of the `others` each box touches."""
    (start, end, low, high), (left, right, bottom, top) = boxes.T[:, :, None], others.T
    return np.asarray(((start < right) & (end > left) & (low < top) & (high > bottom)).sum(axis=1))


def stress(texts: Sequence[Text], asked: Iterable[bool]) -> None:
    """Set off the rows' names that the user's `labels` ask for."""
    for text, is_asked in zip(texts, asked, strict=True):
        if is_asked:
            text.set(color=INK, fontweight="bold")


def name_rows(axes: Axes, names: Sequence[str], *, size: float, tick: float = TICK) -> list[Text]:
    """Names at y = 0, 1, and so on. They look like ticks, which take several times as long to make and to draw."""
    axes.set_yticks([])
    _tick_marks(axes, [0] * len(names), range(len(names)), TICKLEFT, tick, axes.get_yaxis_transform())
    transform, va, ha = axes.get_yaxis_text1_transform(TICK + tick)
    style: Any = {"transform": transform, "va": va, "ha": ha, "fontsize": size, "color": MUTED}
    return [axes.text(0, row, name, **style) for row, name in enumerate(names)]


def name_columns(axes: Axes, names: Sequence[str], *, size: float, rotation: float = 90, tick: float = TICK) -> None:
    """Like `name_rows`, at x = 0, 1, and so on."""
    axes.set_xticks([])
    _tick_marks(axes, range(len(names)), [0] * len(names), TICKDOWN, tick, axes.get_xaxis_transform())
    transform, va, ha = axes.get_xaxis_text1_transform(TICK + tick)
    for column, name in enumerate(names):
        axes.text(column, 0, name, transform=transform, va=va, ha=ha, fontsize=size, color=MUTED, rotation=rotation)


def _tick_marks(
    axes: Axes, x: Sequence[int], y: Sequence[int], marker: int, length: float, transform: Transform
) -> None:
    style: Any = {"marker": marker, "markersize": length, "mew": 0.8, "color": MUTED, "linestyle": ""}
    axes.add_artist(Line2D(x, y, transform=transform, clip_on=False, **style))
