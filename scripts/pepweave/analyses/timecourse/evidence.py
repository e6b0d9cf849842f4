"""The evidence behind a time course's result: its estimated changes with their band, and a sentence on it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from pepweave.output.report.explorer.columns import cells
from pepweave.output.report.explorer.sentences import ADJUSTED, Clause, verdict, wording
from pepweave.output.report.explorer.views import View
from pepweave.typedefs import Settings

MOST_CHANGES = 300_000  # in the page, where each takes about 8 bytes


def packed_changes(changes: pd.DataFrame, views: Sequence[View]) -> dict[str, Any]:
    """`time_changes.tsv` as a grid of rows by group and time, for the strongest rows of every view first."""
    grid = changes[["group", "time"]].drop_duplicates().sort_values(["group", "time"])
    ranked = pd.concat(view.rows["id"].reset_index(drop=True) for view in views).sort_index(kind="stable").unique()
    ids = pd.DataFrame({"id": ranked[: MOST_CHANGES // max(len(grid), 1)]})
    whole = ids.merge(grid, how="cross").merge(changes.drop_duplicates(["id", "group", "time"]), how="left")
    return {
        "ids": ids["id"].tolist(),
        "cells": grid.to_numpy(object).tolist(),
        "values": [cells(whole[key].astype(float).round(2)) for key in ("log2_fc", "ci_low", "ci_high")],
    }


def course_sentence(view: View, settings: Settings, sheet: pd.DataFrame) -> list[Clause]:
    peak, unit = "{amplitude:fold} at its peak, at time {peak_time:exact}", settings.get("time_unit")
    if unit:
        peak = "{amplitude:fold} at its peak, at {peak_time:exact} {unit}"
    peaks = [wording(peak + ", in {group}", unit=unit), wording(peak, unit=unit)]
    tested = "its change over time" if view.rows["test"].iloc[0] == "time" else "the difference between the courses"
    calls = [
        wording("{tested} is {call} (q-value {q_value:p})", {"hit": hit}, tested=tested, call=call)
        for hit, call in ((True, view.hit_label), (False, f"not {view.hit_label}"))
    ]
    # A comparison of two groups counts only their samples.
    total = f" of {len(sheet)}" if view.rows["test"].iloc[0] == "time" else ""
    seen = [wording("seen in {n_observed:count}{total} samples", total=total)]
    return [peaks, seen, ADJUSTED, [*calls, *verdict(view)]]
