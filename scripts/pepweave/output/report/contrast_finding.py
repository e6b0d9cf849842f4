"""The finding of any analysis that tests contrasts."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from pepweave.assessment.summary.hits import by_contrast, sides, slope_label, with_result
from pepweave.assessment.summary.nouns import row_noun
from pepweave.io.tables import header_key
from pepweave.output.report.finding import (
    Finding,
    Hit,
    Row,
    adjustment,
    counted,
    fold_change,
    in_turn,
    seen_in,
    share_of,
    significance,
    top_rows,
)
from pepweave.typedefs import Settings, Tables

_PER_UNIT = "log2 change per unit of "


@dataclass(frozen=True)
class _Comparison:
    name: str
    rows: pd.DataFrame  # those with a result, the strongest first
    settings: Settings

    @property
    def calls(self) -> pd.DataFrame:
        return self.rows[self.rows["significant"]]

    @property
    def entry(self) -> Settings:
        return (self.settings.get("contrasts") or {}).get(self.name, {})

    @property
    def pair(self) -> tuple[str, str] | None:
        return sides(self.settings, self.name)

    @property
    def slope_of(self) -> str:
        """The numeric column, if this is its plain slope."""
        label = slope_label(self.settings, self.name)
        return label.removeprefix(_PER_UNIT) if label.startswith(_PER_UNIT) and "interaction" not in self.entry else ""

    @property
    def where(self) -> str:
        within = " and ".join(f"{key} is {level}" for key, level in (self.entry.get("within") or {}).items())
        return within and f" where {within}"

    @property
    def subject(self) -> str:
        if self.pair:
            return f"between {self.pair[0]} and {self.pair[1]}{self.where}"
        return f"with {self.slope_of}{self.where}" if self.slope_of else f"in the comparison {self.name}"


def differential_finding(tables: Tables, settings: Settings, *, runs: Mapping[str, int] | None = None) -> Finding:
    """`runs` counts the runs of each condition, where the rows are seen in runs and not in samples."""
    noun, table = row_noun(tables, settings), tables["differential"]
    comparisons = [_Comparison(name, with_result(rows), settings) for name, rows in by_contrast(table)]
    comparisons.sort(key=lambda each: (-len(each.calls), -len(each.rows)))
    if not comparisons or comparisons[0].rows.empty:
        return Finding(f"No {noun} could be tested.", "The reasons are given under Details.")
    best, tested = comparisons[0], bool(table["p_value"].notna().any())
    sentence, basis = _sentence(best, noun, tested=tested), significance(settings, tested=tested)
    if len(comparisons) > 1 and len(best.calls):
        with_hits = sum(not each.calls.empty for each in comparisons)
        sentence = f"{share_of(with_hits, len(comparisons), 'comparison', 'has', 'have')} hits. "
        sentence += f"{'In the one with the most, ' * (with_hits > 1)}{_sentence(best, noun, tested=tested)}"
    elif len(comparisons) > 1:
        sentence = f"No {noun} is a hit in any of the {len(comparisons)} comparisons."
    if sought := {"greater": "increases", "less": "decreases"}.get(settings.get("alternative", "")):
        basis += f" Only {sought} were looked for."
    if best.calls.empty:
        basis += " Finding none does not show that nothing changes: the study may be too small to tell."
    return Finding(sentence, basis, in_turn(_hits(each, tables.get("sheet"), runs) for each in comparisons))


def _sentence(comparison: _Comparison, noun: str, *, tested: bool) -> str:
    calls, verb = comparison.calls, "change" if comparison.slope_of else "differ"
    text = share_of(len(calls), len(comparison.rows), noun, f"{verb}s", verb)
    text += f"{' significantly' * tested} {comparison.subject}"
    up, down = (calls["log2_fc"] > 0).sum(), (calls["log2_fc"] < 0).sum()
    if not up + down:
        return f"{text}."
    if comparison.pair:
        return f"{text}: {up:,} higher and {down:,} lower in {comparison.pair[0]}."
    return f"{text}: {up:,} up and {down:,} down."


def _hits(comparison: _Comparison, sheet: pd.DataFrame | None, runs: Mapping[str, int] | None) -> Iterator[Hit]:
    if runs is None:
        counted_in, totals = "sample", None if sheet is None else _sizes(comparison, sheet)
    else:
        counted_in, totals = "run", [runs.get(side, 0) for side in comparison.pair or ()]
    for row in top_rows(comparison.calls):
        words = _change(row, comparison) + adjustment(row)
        if comparison.pair:
            words += f"; {seen_in((row['n_numerator'], row['n_denominator']), totals, counted_in)}"
        elif comparison.slope_of:
            words += f"; seen in {counted(row['n_numerator'], counted_in)}"
        yield Hit(comparison.name, row["id"], row["name"], words, row.get("q_value", math.nan), row["log2_fc"])


def _change(row: Row, comparison: _Comparison) -> str:
    change, pair = row["log2_fc"], comparison.pair
    if math.isnan(change):
        return f"differs {comparison.subject}"
    if pair and not (row["n_numerator"] and row["n_denominator"]):
        return f"only in {pair[0] if row['n_numerator'] else pair[1]}{comparison.where}"
    size = "at least " * (row.get("is_bound") is True) + fold_change(change)
    if pair:
        return f"{size} in {pair[0]} than in {pair[1]}{comparison.where}"
    if comparison.slope_of:
        return f"{size} per unit of {comparison.slope_of}{comparison.where}"
    slope = slope_label(comparison.settings, comparison.name)
    return f"{slope}: {change:+.3g}" if slope else f"{size} {comparison.subject}"


def _sizes(comparison: _Comparison, sheet: pd.DataFrame) -> list[int] | None:
    """How many samples each side has, if the sheet tells."""
    columns = {header_key(name): sheet[name].astype("str") for name in sheet}
    factor, within = comparison.entry.get("factor", "condition"), comparison.entry.get("within") or {}
    if not comparison.pair or not {header_key(name) for name in (factor, *within)} <= set(columns):
        return None
    levels = columns[header_key(factor)]
    for name, level in within.items():
        levels = levels.where(columns[header_key(name)] == str(level))
    return [int((levels == side).sum()) for side in comparison.pair]
