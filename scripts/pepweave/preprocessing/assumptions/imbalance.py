"""Finds a group of samples that holds more than another for a reason other than its loading.

Loading and depth move all features alike, and lose the faintest first. A pull-down or a broad response moves each
feature by its own amount, and a control lacks even strong preys.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, mean_observed, median_observed, variance_observed
from pepweave.matrix import Matrix
from pepweave.models.design.controls import is_pulldown_control
from pepweave.preprocessing.assumptions.grouping import Grouping

PANEL_PROTEINS = 100  # up to here, the proteins were chosen and may well all move alike
_NOTABLE_SHIFT, _NOTABLE_SPREAD = 0.5, 0.35  # log2
EVEN = 0.1  # within this of a half, as many features are higher as lower before the normalization
_CHANCE = 0.05
_MOST_LOWER, _NEARLY_ALL = 0.1, 0.95  # of the features, if it is to be an enrichment
_LEAST_ABSENT = 0.2  # of the strong features
_FEWEST_FEATURES, _MOST_FEATURES = 20, 5000
_QUARTER_IN_SDS = 0.319  # a quarter of a normal distribution lies this close to its mean

Kind = Literal["enriched", "absent", "broad"]


@dataclass(frozen=True)
class Imbalance:
    """`enriched`: hardly a feature is lower. `absent`: the lower group lacks strong ones. `broad`: any other."""

    kind: Kind
    higher: int  # the groups' codes
    lower: int
    shift: float  # the log2 difference that the normalization takes out
    share: float  # of the features that are higher, or of the strong ones that are absent


@dataclass(frozen=True)
class _Group:
    code: int
    shifts: Floats  # of each sample
    means: Floats  # of each feature, after the shifts
    errors: Floats  # the variances of those means
    seen: Floats  # the share of the samples that have each feature

    @classmethod
    def of(cls, code: int, levelled: Floats, shifts: Floats) -> "_Group":
        counts = (~np.isnan(levelled)).sum(axis=1)
        errors = variance_observed(levelled) / np.maximum(counts, 1)
        return cls(code, shifts, mean_observed(levelled), errors, counts / len(shifts))

    @property
    def size(self) -> int:
        return len(self.shifts)

    @property
    def shift(self) -> float:
        return float(self.shifts.mean())


def count_proteins(features: pd.DataFrame) -> int:
    """A feature with no protein counts as one."""
    named = features["protein"] != ""
    return int(features["protein"][named].nunique() + (~named).sum())


def find_imbalance(before: Matrix, after: Matrix, grouping: Grouping) -> Imbalance | None:
    """The plainest imbalance between two groups of samples, given the same cells before and after the normalization.

    Each group is set against the faintest one, the sparsest one and those that are named like a control.
    """
    codes, controls = grouping.codes, grouping.controls
    rows = slice(None, None, 1 + len(before.values) // _MOST_FEATURES)
    shifts = np.nan_to_num(median_observed(before.values[rows] - after.values[rows], axis=0))
    levelled = before.values[rows] - shifts
    groups = [
        _Group.of(code, levelled[:, codes == code], shifts[codes == code]) for code in np.unique(codes[codes >= 0])
    ]
    replicated = [group for group in groups if group.size > 1]
    if not replicated:
        return None
    suspects = {
        min(replicated, key=lambda each: each.shift).code,
        min(replicated, key=lambda each: each.seen.sum()).code,
    }
    suspects |= set(codes[controls])
    blanks = {code for code in codes[controls] if is_pulldown_control(grouping.condition_of(code))}
    chance, panel = _chance_shift(replicated, len(groups)), count_proteins(before.features) <= PANEL_PROTEINS
    found = [
        each
        for lower in replicated
        if lower.code in suspects
        for higher in groups
        if higher is not lower
        for each in (
            *_shifted(higher, lower, chance, panel=panel, blank=lower.code in blanks and higher.code not in blanks),
            *_absent(higher, lower),
        )
    ]

    def plainness(each: Imbalance) -> tuple[bool, bool, bool, float]:
        named = bool(controls[codes == each.lower].any())
        return each.kind != "broad", named, each.kind == "enriched", each.share if each.kind == "absent" else each.shift

    return max(found, key=plainness, default=None)


def _chance_shift(replicated: list[_Group], count: int) -> float:
    """How far chance moves a sample's loading, by a t quantile that allows for looking at all pairs of groups."""
    from scipy.special import stdtrit

    df = sum(group.size - 1 for group in replicated)
    variance = sum(group.size * group.shifts.var() for group in replicated) / df
    return float(np.sqrt(variance) * stdtrit(df, 1 - _CHANCE / max(count * (count - 1), 2)))


def _shifted(higher: _Group, lower: _Group, chance: float, *, panel: bool, blank: bool) -> Iterator[Imbalance]:
    """`blank` says that the lower group is named like a pull-down's control."""
    shift = higher.shift - lower.shift
    # A feature near the detection limit shows only its higher values, which would pass for a change of its own.
    both = (higher.seen >= 0.75) & (lower.seen >= 0.75)
    if higher.size < 2 or shift < _NOTABLE_SHIFT or not both.any():
        return
    levels = (higher.means + lower.means)[both]
    changes, errors = (higher.means - lower.means)[both], (higher.errors + lower.errors)[both]
    strong = levels >= np.median(levels)
    uneven = len(levels) >= _FEWEST_FEATURES and _no_level_bulk(changes[strong], errors[strong])
    share = float(np.mean(changes + shift > 0))
    one_way = np.mean(changes + shift < -max(_NOTABLE_SHIFT / 2, 2 * np.sqrt(np.median(errors)))) <= _MOST_LOWER
    # The yields of pull-downs vary too much for their shift to stand out, so nearly all features rising will do.
    steady = shift >= chance * np.sqrt(1 / higher.size + 1 / lower.size)
    kind: Kind
    if one_way and share > 0.5 + EVEN and (blank or (uneven and not panel and (steady or share >= _NEARLY_ALL))):
        kind = "enriched"
    elif steady and (uneven or panel):
        kind = "broad"
    else:
        return
    yield Imbalance(kind, higher.code, lower.code, shift, share)


def _no_level_bulk(changes: Floats, errors: Floats) -> bool:
    """Whether not even a quarter of the features are level after the normalization, allowing for their noise."""
    quarter = max(0.25 - np.sqrt(0.25 * 0.75 / len(changes)), 0)  # a standard error less, as few features mislead
    spread, noise = np.quantile(np.abs(changes), quarter) / _QUARTER_IN_SDS, np.median(errors)
    return bool(spread**2 - noise >= max(_NOTABLE_SPREAD**2, 2 * noise))


def _absent(higher: _Group, lower: _Group) -> Iterator[Imbalance]:
    share, strong = _lacking(higher, lower)
    # Two tissues each lack some of the other's proteins.
    if strong >= _FEWEST_FEATURES and share >= max(_LEAST_ABSENT, 3 * _lacking(lower, higher)[0]):
        yield Imbalance("absent", higher.code, lower.code, higher.shift - lower.shift, share)


def _lacking(holder: _Group, other: _Group) -> tuple[float, int]:
    """The share of a group's strong features that the other never shows, and how many are strong.

    Strong ones are above the middle of what the other shows, so that its depth is no reason to miss them.
    """
    if not other.seen.any():
        return 0.0, 0
    strong = (holder.seen >= 0.75) & (holder.means > np.nanmedian(other.means))
    return float(np.mean(other.seen[strong] == 0)) if strong.any() else 0.0, int(strong.sum())
