"""A view is one table of results with its plots: a contrast, a test, a screen, or a part of a cohort's results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np
import pandas as pd

from pepweave.assessment.summary.hits import unit
from pepweave.typedefs import Settings

P_AXIS = "\N{MINUS SIGN}log10 p-value"
LEVEL = ("mean_log2", "Mean abundance (log2)")


class Scatter(TypedDict):
    """A plot of two columns of a view's rows, which the page's script draws."""

    title: str
    caption: str
    x: str
    x_label: str
    y: str
    y_label: str
    minus_log: bool  # whether y is drawn as -log10


class Shape(TypedDict):
    """The median course of the patterns of one shape, at each time in turn."""

    shape: int
    values: list[float | None]


@dataclass(frozen=True)
class View:
    name: str
    unit: str  # what a row is
    rows: pd.DataFrame  # the strongest first, with `id` and `hit`
    columns: Sequence[str]  # of the table, after `id`
    more: Sequence[str] = ()  # shown only for the chosen row
    plots: Sequence[Scatter] = ()
    hit_label: str = "significant"
    direction: str = ""  # the column whose sign tells up from down
    evidence_key: str = "protein"  # the column that says whose features to draw
    references: Sequence[str] = ()  # proteins that are drawn beside every row
    outcomes: Sequence[tuple[str, str]] = ()  # with their colours, if the points take those and not the calls'
    variant: str = ""  # empty for the first
    labels: Mapping[str, str] = field(default_factory=dict)  # headings that name a unit, in place of the usual ones
    sides: tuple[str, str] | None = None  # what is higher where `direction` is above 0, and where it is below
    shapes: Sequence[Shape] = ()  # what the column `shape` numbers


def scatter(title: str, x: tuple[str, str], y: tuple[str, str], caption: str) -> Scatter:
    """Describe a plot of a view's rows. `x` and `y` are each a column and its label."""
    return {
        "title": title,
        "caption": f"{caption} Click a point for its details.",
        "x": x[0],
        "x_label": x[1],
        "y": y[0],
        "y_label": y[1],
        "minus_log": y[1] == P_AXIS,
    }


def with_one_sided(rows: pd.DataFrame, sides: tuple[str, str] | None, counts: tuple[str, str]) -> pd.DataFrame:
    """Mark the rows that one side lacks: `only_side` is 1 or -1 as the sign of a change is, and `only_in` says it.

    `counts` are the columns that say in how many samples of each side a row was seen.
    """
    is_bound = rows.get("is_bound", pd.Series(False, rows.index)).eq(True)
    sign = np.sign(rows["log2_fc"].fillna(0)).where(is_bound, 0)
    words = sign.map({1: "up, absent on one side", -1: "down, absent on one side", 0: ""})
    if sides and set(counts) <= set(rows):
        above, below = (rows[column].fillna(0) > 0 for column in counts)
        for side, name, alone in ((1, sides[0], above & ~below), (-1, sides[1], below & ~above)):
            sign, words = sign.mask(alone, side), words.mask(alone, f"only in {name}")
    return rows.assign(only_side=sign.astype(int), only_in=words.astype("str"))


def name_columns(settings: Settings) -> list[str]:
    return ["protein", "gene"] if unit(settings) == "feature" else ["gene"]


def site_columns(rows: pd.DataFrame) -> tuple[list[str], list[str]]:
    """What `adjust_for` adds to a view's `columns`, and to its `more`."""
    if "adjusted" not in rows:
        return [], []
    changes, q_values = ["site_log2_fc", "protein_log2_fc"], ["site_q_value", "protein_q_value"]
    signed = changes[0] in rows and rows[changes[0]].notna().any()
    return [*(changes if signed else q_values), "adjusted"], [*q_values * int(signed), "adjustment", "matched_protein"]
