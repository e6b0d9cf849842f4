"""Finding the proteins that a user names."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Ints
from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.protein_names import Names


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
