"""Runs that look like QC pools or blanks, though the sheet does not say so.

A name is not enough: "blank" may be untreated cells, "QC" a root's quiescent centre, and a pool a replicate.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from pepweave.arrays import Bools
from pepweave.assessment.qc.fitting import fullest_rows
from pepweave.assessment.qc.pairwise import difference_variances, nearest_distances
from pepweave.assessment.qc.study import Finding
from pepweave.errors import quoted
from pepweave.io.sheets.roles import BLANK, QC, stated_roles
from pepweave.matrix import Matrix

_FILLER = r"(?:\b(?:[a-z]|batch|plate|inj|injection|rep|run|sample|study|start|end|pre|post) )*"
_NAMES = {
    "qc": r"(?:(?:pool|pooled) ?)?(?:qc|quality control)(?: ?pool)? ",
    "pool": r"(?:pool|pooled) ",
    "blank": r"(?:solvent )?(?:blank|blk) ",
}
_CLOSER = 0.8  # repeated injections are nearer to each other than this share of the samples' distance
_FAINT = 0.1  # of a typical sample's signal


def guess_roles(matrix: Matrix, conditions: pd.Series) -> tuple[dict[str, str], list[str]]:
    """The roles that names and values both point to, by sample, and the samples of which only the names do."""
    sheet = matrix.samples
    conditions, words = conditions.set_axis(sheet.index), [_words(sheet["sample"]), _words(conditions)]
    named = {
        kind: np.any([each.str.fullmatch(f"{_FILLER}{name}{_FILLER}") for each in words], axis=0)
        & (stated_roles(sheet) == "").to_numpy()
        for kind, name in _NAMES.items()
    }
    if "channel" in sheet or "plex" in sheet:  # there a pool is a reference
        named["pool"][:] = False
    others = ~np.any(list(named.values()), axis=0)
    guessed: dict[str, str] = {}
    for kind, own in named.items():
        if not own.any() or _may_be_a_condition(kind, own, conditions[others]):
            continue
        if _fits(kind, matrix, own, others, conditions):
            guessed |= dict.fromkeys(sheet["sample"][own], BLANK if kind == "blank" else QC)
    return guessed, [name for name in sheet["sample"][~others] if name not in guessed]


def unmarked_warnings(matrix: Matrix, conditions: pd.Series) -> Iterator[Finding]:
    guessed, _ = guess_roles(matrix, conditions)
    harms = {
        QC: "QC pools, which vary less than samples and so make p-values too small",
        BLANK: "blanks, which normalization raises to the samples' level",
    }
    for role, harm in harms.items():
        if names := [name for name, own in guessed.items() if own == role]:
            text = f"{quoted(names)} count as samples, but by name and by their values they are {harm}. "
            yield "role", "", f"{text}Write `{role}` for them in the sheet's column `role`, or else `sample`."


def _words(names: pd.Series) -> pd.Series:
    """Each name's words in lower case, each followed by a space, without numbers and the words that all share."""
    split = [re.findall(r"[^\W\d_]+", name.casefold()) for name in names]
    shared = set(split[0]).intersection(*split)
    return pd.Series(["".join(f"{word} " for word in own if word not in shared) for own in split], dtype="str")


def _may_be_a_condition(kind: str, own: Bools, others: pd.Series) -> bool:
    """Whether the study would lose its comparison without these runs, or they are replicated as its conditions are."""
    sizes = others.value_counts()
    if own.sum() >= len(others) or (len(sizes) == 1 and sizes.index[0] and 2 * own.sum() >= len(others)):
        return True
    return kind != "qc" and own.sum() > 1 and bool((sizes == own.sum()).all())


def _fits(kind: str, matrix: Matrix, own: Bools, others: Bools, conditions: pd.Series) -> bool:
    if kind == "blank":
        signal = np.nansum(np.exp2(matrix.values), axis=0)
        return bool(np.median(signal[own]) < _FAINT * np.median(signal[others]))
    if own.sum() == 1:
        return kind == "qc"
    values = fullest_rows(matrix.values)
    among, usual = (pd.Series(nearest_distances(values[:, each])).median() for each in (own, others))
    # Among many samples the nearest is near by chance, so the typical pair of replicates is asked too.
    distances, levels = np.sqrt(difference_variances(values)), conditions.to_numpy(dtype=str)
    replicates = (levels == levels[:, None]) & (levels != "") & np.outer(others, others)
    typical, between = (pd.Series(distances[np.triu(each, 1)]).median() for each in (np.outer(own, own), replicates))
    return bool(among < _CLOSER * usual or typical < _CLOSER * between)
