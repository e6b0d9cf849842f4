"""What a time course found, in plain text."""

from collections.abc import Iterator

import pandas as pd

from pepweave.assessment.summary.nouns import row_noun
from pepweave.output.report.finding import (
    Finding,
    Hit,
    adjustment,
    fold_change,
    in_turn,
    seen_in,
    share_of,
    significance,
    top_rows,
)
from pepweave.typedefs import Settings, Tables


def timecourse_finding(tables: Tables, settings: Settings) -> Finding:
    noun, results = row_noun(tables, settings), tables["timecourse"].dropna(subset="p_value")
    if results.empty:
        return Finding(f"No {noun} could be tested.", "The reasons are given under Details.")
    calls, groups = results[results["significant"].eq(True)], settings.get("comparisons") or {}
    over_time, changing = (rows[~rows["test"].isin(list(groups))] for rows in (results, calls))
    sentence = f"{share_of(len(changing), len(over_time), noun, 'changes', 'change')} significantly over time."
    if groups:
        differing = calls.loc[calls["test"].isin(list(groups)), "id"].nunique()
        sides = " and ".join(next(iter(groups.values()))) if len(groups) == 1 else "groups"
        sentence += f" The course differs between {sides} for {f'{differing:,}' if differing else 'none'}."
    hits = (_hits(str(name), rows, tables, settings) for name, rows in calls.groupby("test", sort=False))
    return Finding(sentence, significance(settings), in_turn(hits))


def _hits(test: str, calls: pd.DataFrame, tables: Tables, settings: Settings) -> Iterator[Hit]:
    shapes, groups = tables["shapes"], (settings.get("comparisons") or {}).get(test)
    for row in top_rows(calls):
        own = shapes[(shapes["id"] == row["id"]) & (shapes["protein"] == row["protein"])].dropna(subset="amplitude")
        words, sign = f"its course differs between {' and '.join(groups)}" if groups else "changes over time", 0.0
        if len(own) and not groups:
            peak = own.iloc[own["amplitude"].abs().argmax()]
            time, unit, sign = f"{peak['peak_time']:g}", settings.get("time_unit"), peak["amplitude"]
            words = f"{fold_change(sign)} at {f'{time} {unit}' if unit else f'time {time}'} than at the start"
            words += f" in {peak['group']}" if peak["group"] else ""
        if "adjusted" in row and row["adjusted"] is not True:
            words += adjustment(row)
        if not groups:
            words += f"; {seen_in([row['n_observed']], [len(tables['samples'])])}"
        yield Hit(test, row["id"], row["name"], words, row["q_value"], sign)
