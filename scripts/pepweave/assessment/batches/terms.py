"""Which terms of a design are a nuisance to take out of a plot, and which are the biology that it should show."""

import re
from collections.abc import Collection, Sequence
from typing import TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.models.design.checks import rank
from pepweave.models.design.formula import columns_of
from pepweave.models.design.sheet_names import numbers_of

Term = list[str]  # columns of the sheet, several for an interaction
_TECHNICAL = {"batch", "plex", "plate"}
_LARGE_LEVEL = 4  # samples, from which on a level's own mean is a good estimate of its effect


class Terms(TypedDict):
    """A design, sorted by what becomes of each term."""

    kept: list[Term]  # fitted, so that they are not mistaken for a batch, and left in the values
    removed: list[Term]
    shrunken: list[Term]  # removed only as far as their levels differ by more than noise
    confounded: list[Term]  # those of `shrunken` that the sheet cannot fully tell from what is kept
    numeric: list[str]


def is_technical(term: Sequence[str]) -> bool:
    """Whether its columns are named like batches, as `plex` and `MS_batch` are."""
    return all(_TECHNICAL & set(re.findall("[a-z]+", column.casefold())) for column in term)


def sort_terms(
    samples: pd.DataFrame,
    *,
    fixed: Sequence[Term],
    random: Sequence[Term],
    compared: Collection[str],
    numeric: Collection[str],
    bridged: bool,
) -> Terms:
    """Sort the `fixed` terms, the groupings of the `random` ones, and the sheet's plexes.

    `compared` are the columns that the tests are about, and `bridged` says that references have levelled the plexes.
    """
    batches = {column for column in columns_of(fixed) if is_technical([column]) and column not in compared}
    crossed = [term for term in fixed if set(term) & set(compared)]
    biology = set(columns_of(crossed)) - batches | {"condition"}
    kept = [own for term in fixed if set(term) & biology and (own := [each for each in term if each in biology])]
    removed = [own for term in fixed if (own := [each for each in term if each not in biology])]
    terms = Terms(kept=_once(kept), removed=_once(removed), shrunken=[], confounded=[], numeric=list(numeric))
    # Subjects within the levels of a kept factor are its replicates, and their spread is its noise.
    nested = [term for term in terms["removed"] if not is_technical(term) and _confounded(samples, term, terms)]
    terms["removed"] = [term for term in terms["removed"] if term not in nested]
    if "plex" in samples and "plex" not in {*biology, *compared} and ["plex"] not in removed:
        if bridged:
            terms["shrunken"].append(["plex"])
        elif ["plex"] not in random:
            terms["removed"].append(["plex"])
    for group in _once(random):
        if group in (*terms["removed"], *terms["shrunken"]) or set(group) <= biology:
            continue
        spanning = (samples.groupby(group)[columns_of(kept)].transform("nunique") > 1).all(axis=1).mean() > 0.5
        if not (spanning or is_technical(group)):
            continue
        if _confounded(samples, group, terms):
            terms["confounded"].append(group)
        large = len(samples) >= _LARGE_LEVEL * samples.groupby(group).ngroups or is_technical(group)
        terms["removed" if large and group not in terms["confounded"] else "shrunken"].append(group)
    terms["removed"] = [term for term in terms["removed"] if samples.groupby(term).ngroups > 1]
    terms["shrunken"] = [term for term in terms["shrunken"] if samples.groupby(term).ngroups > 1]
    return terms


def _confounded(samples: pd.DataFrame, term: Term, terms: Terms) -> bool:
    own, kept = (encode(samples, each, terms["numeric"]) for each in ([term], terms["kept"]))
    return rank(np.hstack([own, kept])) < rank(own) + rank(kept) - 1


def encode(samples: pd.DataFrame, terms: Sequence[Term], numeric: Collection[str]) -> Floats:
    """An intercept and the terms' columns. Every level has one, so they are not independent."""
    return np.hstack([np.ones((len(samples), 1)), *(term_columns(samples, term, numeric) for term in terms)])


def term_columns(
    samples: pd.DataFrame, term: Term, numeric: Collection[str], rows: pd.DataFrame | None = None
) -> Floats:
    """A term's columns for `samples`, or for other `rows`, which get NaN for a level or a number that is not known."""
    rows = samples if rows is None else rows
    columns = np.ones((len(rows), 1))
    if factors := [column for column in term if column not in numeric]:
        levels = pd.MultiIndex.from_frame(samples[factors].drop_duplicates())
        codes = levels.get_indexer(pd.MultiIndex.from_frame(rows[factors]))[:, None]
        columns = np.where(codes < 0, np.nan, codes == np.arange(len(levels)))
    for column in (column for column in term if column in numeric):
        known = numbers_of(samples, column)
        own = known if rows is samples else _numbers(rows, column)
        columns = columns * ((own - known.mean()) / (known.std() or 1))[:, None]
    return columns


def _numbers(rows: pd.DataFrame, column: str) -> Floats:
    return pd.to_numeric(rows[column].str.replace(",", "."), errors="coerce").to_numpy(float)


def _once(terms: Sequence[Term]) -> list[Term]:
    return [list(term) for term in dict.fromkeys(map(tuple, terms))]
