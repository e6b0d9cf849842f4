"""Reading a table of markers, and finding them among the proteins."""

from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import Literal

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.tables import NoHeader, header_key, open_table
from pepweave.matrix import Message
from pepweave.protein_names import Names

FEWEST_MARKERS, ENOUGH_MARKERS = 3, 6
_COLUMNS = ("protein", "compartment")
_UNLABELLED = ("", "unknown", "na")  # pRoloc writes "unknown"


def read_markers(path: str | Path) -> list[tuple[str, str]]:
    """Each marker's name and compartment. Compartments that differ only in case take their first spelling."""
    try:
        table = open_table(path, is_header=lambda cells: set(_COLUMNS) <= set(map(header_key, cells)))
    except NoHeader:
        raise InputError("a table of markers needs the columns `protein` and `compartment`.", file=path) from None
    columns = [column for column in map(table.find, _COLUMNS) if column is not None]
    cells = table.read(text=columns)
    names, places = ([cell.strip() for cell in cells.text[column].to_pylist()] for column in columns)
    spelled = {place.casefold(): place for place in reversed(places)}
    pairs = zip(names, map(str.casefold, places), strict=True)
    return [(name, spelled[place]) for name, place in pairs if name and place not in _UNLABELLED]


def find_markers(proteins: pd.DataFrame, listed: list[tuple[str, str]]) -> tuple[pd.Series, list[Message]]:
    """The compartment of each row of `proteins` that is a usable marker, and NaN for the others."""
    names, places = Names(proteins), defaultdict(set)
    for name, place in listed:
        for protein in names.find(name):
            places[protein].add(place)
    known = proteins["protein"].map({protein: min(each) for protein, each in places.items() if len(each) == 1})
    counts = known.value_counts().reindex(sorted({place for _, place in listed}), fill_value=0)
    lacking = list(dict.fromkeys(name for name, _ in listed if not names.find(name)))
    if (counts >= FEWEST_MARKERS).sum() < 2:
        unfound = f" These are not among the proteins with a profile, by accession or gene: {quoted(lacking)}."
        raise InputError(f"it takes 2 compartments with {FEWEST_MARKERS} markers each.{unfound * bool(lacking)}")
    twice = [protein for protein, each in places.items() if len(each) > 1]
    unusable, few = (
        counts.index[counts < FEWEST_MARKERS],
        counts.index[counts.between(FEWEST_MARKERS, ENOUGH_MARKERS - 1)],
    )
    told: list[tuple[Literal["info", "warning"], Collection[str], str]] = [
        ("info", lacking, f"Markers that are not among the proteins with a profile ({len(lacking):,})"),
        ("warning", twice, "These proteins are listed for several compartments, and count as markers of none"),
        ("warning", unusable, f"These compartments have under {FEWEST_MARKERS} markers in the data, and are left out"),
        ("warning", few, f"These compartments have under {ENOUGH_MARKERS} markers, so their probabilities are rough"),
    ]
    messages = [Message(level, f"{text}: {quoted(which)}.") for level, which, text in told if len(which)]
    return known.where(~known.isin(unusable)), messages
