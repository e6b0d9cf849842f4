"""Warnings that a study does not suit its normalization or its test, each with the setting that does."""

import json

from pepweave.matrix import Matrix
from pepweave.preprocessing.assumptions.grouping import Grouping
from pepweave.preprocessing.assumptions.imbalance import EVEN, PANEL_PROTEINS, Imbalance, count_proteins, find_imbalance
from pepweave.preprocessing.counts import holds_spectral_counts
from pepweave.typedefs import Comparing

FEWEST_PROTEINS = 20
NONE_OR_STANDARDS = "`normalization: none`, or `normalization: {method: standards, proteins: [...]}` with constant ones"


def check_counts(matrix: Matrix, *, remedy: str | None) -> Matrix:
    """Warn of spectral counts, unless the analysis is made for them and so has no `remedy`."""
    if remedy is None or not holds_spectral_counts(matrix):
        return matrix
    return matrix.warning(
        "The values look like spectral counts, and this analysis is made for intensities: it takes a count of zero "
        f"for a gap, and can mistake a deeper run for a change. {remedy}"
    )


def check_levelling(before: Matrix, after: Matrix, comparing: Comparing, *, instead: str = NONE_OR_STANDARDS) -> Matrix:
    """Add a warning to `after` if the normalization may have taken out real changes, and `instead` would not."""
    if count_proteins(before.features) < FEWEST_PROTEINS:
        return check_panel(after, instead=instead)
    groups = Grouping.of(before.samples, comparing)
    if (found := find_imbalance(before, after, groups)) is None:
        return after
    control = groups.condition_of(found.lower)
    could_be_pulldown = comparing["of_conditions"] and not comparing.get("of_baits")
    if found.kind != "broad" and could_be_pulldown and control != groups.condition_of(found.higher):
        return after.warning(
            f"This looks like a pull-down: {evidence(found, groups)}. The normalization assumes that most proteins do "
            "not change, so it can hide interactors and make the background look depleted. For a pull-down, set "
            f"`type: pulldown` and `control: {json.dumps(control, ensure_ascii=False)}`. For another study in which "
            f"most proteins change, set {instead}. If the samples only differ in how much was loaded, change nothing."
        )
    if found.kind == "broad" and abs(found.share - 0.5) <= EVEN and count_proteins(before.features) > PANEL_PROTEINS:
        return after.warning(
            f"The normalization may have made a difference of its own: only {evidence(found, groups)}. One that "
            "compares distributions does that when a group has more gaps. Set `normalization: mode`, or else "
            f"{instead}."
        )
    return warn_of_lost_change(after, evidence(found, groups), instead=instead)


def check_panel(matrix: Matrix, *, instead: str) -> Matrix:
    """Warn if a normalized matrix has too few proteins for the unchanged ones to be told from the others."""
    if (count := count_proteins(matrix.features)) >= FEWEST_PROTEINS:
        return matrix
    return matrix.warning(
        f"The normalization rests on only {count} protein{'s' * (count != 1)}, as in a targeted panel. It assumes that "
        f"most proteins do not change, and with so few it can remove a real change or make one up. Set {instead}."
    )


def warn_of_lost_change(matrix: Matrix, seen: str, *, instead: str) -> Matrix:
    """`seen` is the clause that says what in the data speaks against the normalization."""
    count = count_proteins(matrix.features)
    example = f"a targeted panel like these {count} proteins" if count <= PANEL_PROTEINS else "an enrichment"
    return matrix.warning(
        f"The normalization assumes that most proteins do not change, but {seen}. Changes are now relative to the "
        f"bulk. If most proteins really change, as they can in {example}, set {instead}."
    )


def evidence(found: Imbalance, groups: Grouping) -> str:
    """A clause that says what was found."""
    higher, lower = groups.names[found.higher], groups.names[found.lower]
    if found.kind == "absent":
        return f'{found.share:.0%} of the strong features of "{higher}" are never seen in "{lower}"'
    return (
        f'{found.share:.0%} of the features are higher in "{higher}" than in "{lower}", and levelling the samples '
        f"takes a {2**found.shift:.1f}-fold difference away"
    )
