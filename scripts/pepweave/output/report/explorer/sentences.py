"""The sentence that opens a row's evidence. The page's script fills in the row's own numbers."""

from collections.abc import Mapping, Sequence
from string import Formatter
from typing import Any, TypedDict

import pandas as pd

from pepweave.assessment.summary.hits import sides, slope_label
from pepweave.io.tables import header_key
from pepweave.output.report.explorer.columns import cells
from pepweave.output.report.explorer.views import View
from pepweave.typedefs import Settings


class Wording(TypedDict):
    when: Mapping[str, object]
    parts: list[dict[str, str]]


Clause = Sequence[Wording]  # the first wording that fits a row is used; if none does, the clause is left out


def wording(template: str, when: Mapping[str, object] | None = None, **words: object) -> Wording:
    """One way to say a clause, for the rows that have every column which it names.

    A field of `template` is one of `words`, or else a column with its form, as in `{log2_fc:fold}`. `when` gives the
    values that columns must have; "+" and "-" stand for a sign, and "*" for any value.
    """
    parts = []
    for text, name, form, _ in Formatter().parse(template):
        parts.append({"text": text + str(words.get(name or "", ""))})
        if name and name not in words:
            parts.append({"key": name, "form": form or "text"})
    return {"when": when or {}, "parts": parts}


def pack_sentence(view: View, clauses: Sequence[Clause], packed: Mapping[str, Any]) -> dict[str, Any]:
    """The clauses, with the columns that they need beyond those that are `packed` already."""
    named = (key for clause in clauses for each in clause for key in _columns(each))
    keys = [key for key in dict.fromkeys(named) if key in view.rows and key not in packed]
    return {"clauses": clauses, "data": {key: cells(view.rows[key]) for key in keys}}


def _columns(each: Wording) -> list[str]:
    return [*each["when"], *(part["key"] for part in each["parts"] if "key" in part)]


def verdict(view: View) -> Clause:
    calls = {True: view.hit_label, False: f"not {view.hit_label}"}
    return [
        *(wording("{call} (q-value {q_value:p})", {"hit": hit}, call=call) for hit, call in calls.items()),
        wording("{call}", {"hit": True}, call=calls[True]),
        wording("no test: {note}"),
        wording("{call}", call=calls[False]),
    ]


def plain_sentence(view: View, settings: Settings, sheet: pd.DataFrame) -> list[Clause]:
    return [verdict(view)]


ADJUSTED: Clause = [wording("its protein's change is taken out", {"adjusted": True})]


def contrast_sentence(view: View, settings: Settings, sheet: pd.DataFrame) -> list[Clause]:
    """`sheet` has a row for each sample, with its `condition`."""
    name = view.rows["contrast"].iloc[0]
    if not (pair := sides(settings, name)) or slope_label(settings, name):
        return [change_without_sides(settings, name), ADJUSTED, verdict(view)]
    entry = settings["contrasts"][name]
    levels = [{**entry.get("within", {}), entry.get("factor", "condition"): level} for level in pair]
    counts = ("n_numerator", "n_denominator")
    totals = [_total(sheet, each, view.rows.get(key)) for each, key in zip(levels, counts, strict=True)]
    return [*two_sides(pair, counts, totals), ADJUSTED, verdict(view)]


def change_without_sides(settings: Settings, contrast: str) -> Clause:
    if not (slope := slope_label(settings, contrast)):
        return [wording("a log2 fold change of {log2_fc:digits} in the comparison {name}", name=contrast)]
    difference, _, per_unit = slope.partition("log2 change ")
    if difference:
        return [wording("the slopes differ by {log2_fc:digits} log2 {per_unit}", per_unit=per_unit)]
    return [wording("{log2_fc:fold} {per_unit} (a slope of {log2_fc:digits} log2)", per_unit=per_unit)]


def two_sides(
    names: Sequence[str], counts: Sequence[str], totals: Sequence[int | None], when: Mapping[str, object] | None = None
) -> list[list[Wording]]:
    """The change between two sets of samples, and in how many of each the row was seen. `counts` names columns."""
    (top, bottom), when = counts, dict(when or {})
    words = {"above": names[0], "below": names[1]}
    of = [f" of {total}" if total else "" for total in totals]
    first, second = (f"{{{key}:count}}{total}" for key, total in zip(counts, of, strict=True))
    only_above, only_below = when | {top: "+", bottom: 0}, when | {top: 0, bottom: "+"}
    change = [
        wording("only in {above}", only_above, **words),
        wording("only in {below}", only_below, **words),
        wording("{log2_fc:fold} in {above} than in {below}", when, **words),
    ]
    named = f"seen in {first} samples of {{above}} and {second} of {{below}}"
    seen = [
        wording(named, when | {top: 0}, **words),
        wording(named, when | {bottom: 0}, **words),
        wording(named, when | {"log2_fc": ""}, **words),
        wording(f"seen in {first} and {second} samples", when),
    ]
    return [change, seen]


def _total(sheet: pd.DataFrame, levels: Mapping[str, object], seen: pd.Series | None) -> int | None:
    """How many samples have all the `levels`. None if the sheet does not tell, or the counts are of something else."""
    columns = {header_key(name): column for name, column in sheet.items()}
    if seen is None or not all(header_key(name) in columns for name in levels):
        return None
    total = int(
        pd.concat([columns[header_key(k)] == str(level) for k, level in levels.items()], axis=1).all(axis=1).sum()
    )
    return total if total >= seen.max() else None
