"""Finding the proteins that a user names."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

import numpy as np
import pandas as pd

from pepweave.arrays import Ints
from pepweave.errors import InputError, quoted
from pepweave.matrix import Message


class Names:
    """Finds proteins by their whole name, by a member of their group, or by gene, in that order and in any case."""

    def __init__(self, table: pd.DataFrame) -> None:
        table = table[["protein", "gene"]].drop_duplicates()
        self.spelled: dict[str, str] = {}
        self.tiers: list[dict[str, dict[str, None]]] = [defaultdict(dict) for _ in range(3)]
        for protein, gene in zip(table["protein"], table["gene"], strict=True):
            parts = [part for member in protein.split(";") for part in (member, *member.split("|")[1:])]
            for tier, names in zip(self.tiers, ([protein], parts, gene.split(";")), strict=True):
                for name in filter(None, map(str.strip, names)):
                    self.spelled.setdefault(name.casefold(), name)
                    tier[name.casefold()][protein] = None

    def find(self, name: str) -> list[str]:
        key = name.strip().casefold()
        found = next((list(tier[key]) for tier in self.tiers if key in tier), [])
        return [name] if name in found else found

    def nearest(self, name: str) -> str:
        close = get_close_matches(name.casefold(), self.spelled, n=3, cutoff=0)
        return f"The nearest names that can be screened are {quoted(self.spelled[each] for each in close)}."


def find_references(
    proteins: pd.DataFrame, read: pd.DataFrame, *, references: Sequence[str], marker_sets: Mapping[str, Sequence[str]]
) -> tuple[dict[str, Ints], list[Message]]:
    """Each screen's rows of `proteins`. `read` has the features before any filter."""
    names, index = Names(proteins), pd.Index(proteins["protein"])
    screens, messages = {}, []
    for screen, wanted in ({name: [name] for name in references} | dict(marker_sets)).items():
        found = {name: names.find(name) for name in wanted}
        if lacking := [name for name in wanted if not found[name]]:
            raise InputError(f"{_why_lacking(lacking, Names(read))} {names.nearest(lacking[0])}")
        for name, matches in found.items():
            if len(matches) > 1:
                messages.append(Message("warning", f'"{name}" names {quoted(matches)}, which were pooled.'))
        screens[screen] = np.unique(index.get_indexer([each for matches in found.values() for each in matches]))
    return screens, messages


def find_positives(proteins: pd.DataFrame, wanted: Iterable[str]) -> tuple[set[str], list[Message]]:
    names = Names(proteins)
    found = {name: names.find(name) for name in wanted}
    lacking = [name for name, matches in found.items() if not matches]
    warning = Message("warning", f"These `positives` are not among the screened proteins: {quoted(lacking, most=50)}.")
    messages = [warning] if lacking else []
    if several := [name for name, matches in found.items() if len(matches) > 1]:
        messages.append(
            Message("warning", f"These `positives` name several proteins, which all count: {quoted(several)}.")
        )
    return {each for matches in found.values() for each in matches}, messages


def _why_lacking(lacking: list[str], read: Names) -> str:
    removed = [name for name in lacking if read.find(name)]
    absent = [name for name in lacking if name not in removed]
    reasons = [f"the reference {quoted(absent)} is not in the data, as an accession or a gene."] if absent else []
    if removed:
        remedy = "Loosen `filter`, `gaps` or `min_profiles`."
        reasons.append(f"the reference {quoted(removed)} is in the data, but was filtered out. {remedy}")
    return " Also, ".join(reasons)
