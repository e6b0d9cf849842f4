"""What a new study's values and names say about the analysis that suits it."""

import json
from dataclasses import dataclass, field

from pepweave.errors import quoted
from pepweave.matrix import Matrix
from pepweave.models.design.controls import control_levels, is_pulldown_control
from pepweave.preprocessing.assumptions.advice import FEWEST_PROTEINS, evidence
from pepweave.preprocessing.assumptions.grouping import Grouping
from pepweave.preprocessing.assumptions.imbalance import Imbalance, count_proteins, find_imbalance
from pepweave.preprocessing.counts import holds_spectral_counts
from pepweave.preprocessing.normalization import normalize
from pepweave.sites import holds_sites
from pepweave.typedefs import Settings

_BEYOND_LOADING = 2.0  # log2; samples that are meant to be loaded alike hardly differ by more


@dataclass(frozen=True)
class Suggestion:
    written: Settings = field(default_factory=dict)  # an analysis's keys, where the evidence is strong
    offered: Settings = field(default_factory=dict)  # those that go into a comment
    advice: list[str] = field(default_factory=list)


def suggest_analysis(matrix: Matrix) -> Suggestion:
    """The keys of an analysis for a matrix as read. Its conditions may be empty."""
    found = _by_values(matrix)
    if not holds_sites(matrix.features):
        return found
    told = (
        "The features are modified sites, so the config has `level: feature`, which tests each by itself. If you "
        "also measured the unmodified proteins, add them as a dataset and name it in `adjust_for`."
    )
    return Suggestion({**found.written, "level": "feature"}, found.offered, [told, *found.advice])


def _by_values(matrix: Matrix) -> Suggestion:
    counted = holds_spectral_counts(matrix)
    pulldown = _pulldown(matrix)
    if pulldown.written:
        return pulldown
    if counted:
        told = "The values look like spectral counts, so the config has `statistics: counts`."
        return Suggestion({"statistics": "counts"}, pulldown.offered, [told, *pulldown.advice])
    if (count := count_proteins(matrix.features)) < FEWEST_PROTEINS:
        told = (
            f"With {count} protein{'s' * (count != 1)} this looks like a targeted panel, from which the default "
            "normalization can remove real changes. Switch on `normalization: none` in the config, or name standards."
        )
        return Suggestion(offered={"normalization": "none"}, advice=[told])
    return pulldown


def _pulldown(matrix: Matrix) -> Suggestion:
    groups = Grouping.of(matrix.samples, {"groups": ["condition"], "of_conditions": True})
    if len(groups.names) < 2 or count_proteins(matrix.features) < FEWEST_PROTEINS:
        return Suggestion()
    named = control_levels(groups.names)
    telling = [level for level in named if is_pulldown_control(level)]
    found = find_imbalance(matrix, normalize(matrix, method="mode"), groups)
    if found is None or found.kind == "broad":
        return _offer(named, f"{quoted(telling)} is named like a pull-down's control") if telling else Suggestion()
    lower, seen = groups.names[found.lower], evidence(found, groups)
    if lower not in named:
        return _offer([lower], seen)
    if not telling and not _is_beyond_loading(found):
        return _offer(named, seen)
    keys = _keys(named)
    told = (
        f"This looks like a pull-down: {seen}. So the config has `type: pulldown` with "
        f"`control: {json.dumps(keys['control'], ensure_ascii=False)}`. If it is none, take both lines out."
    )
    return Suggestion(written=keys, advice=[told])


def _is_beyond_loading(found: Imbalance) -> bool:
    return found.kind == "absent" or found.shift >= _BEYOND_LOADING


def _offer(controls: list[str], seen: str) -> Suggestion:
    told = f"This may be a pull-down: {seen}. If it is, switch on `type: pulldown` and `control` in the config."
    return Suggestion(offered=_keys(controls), advice=[told])


def _keys(controls: list[str]) -> Settings:
    return {"type": "pulldown", "control": controls if len(controls) > 1 else controls[0]}
