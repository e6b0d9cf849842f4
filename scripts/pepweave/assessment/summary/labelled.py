"""The rows of an analysis's results that its `labels` name."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.errors import quoted
from pepweave.protein_names import Names, shown_names
from pepweave.typedefs import Tables


@dataclass(frozen=True)
class Labelled:
    proteins: frozenset[str] = frozenset()  # each stands for all of its rows
    rows: frozenset[str] = frozenset()  # the ids of those rows, and of single peptides or sites
    warning: str = ""

    def among(self, rows: pd.DataFrame) -> pd.Series:
        """Whether each row is labelled."""
        found = pd.Series(False, rows.index)
        for column, names in (("protein", self.proteins), ("main_protein", self.proteins), ("id", self.rows)):
            if names and column in rows:
                found |= rows[column].isin(names)
        return found


def find_labelled(labels: Sequence[str], tables: Tables, *, kind: str) -> Labelled:
    """A label is a protein by any of its names, or else a row by its id or as the figures call it."""
    if not labels:
        return Labelled()
    listings = (tables[name] for name in analysis_type(kind).listings if name in tables)
    rows = pd.concat([_naming(table) for table in listings]).drop_duplicates(ignore_index=True)
    names, shown = Names(rows), shown_names(rows["id"], rows["gene"], rows["protein"])
    spellings = [rows["id"].str.casefold(), shown.str.casefold()]
    proteins: set[str] = set()
    ids: set[str] = set()
    missing = []
    for name in dict.fromkeys(map(str.strip, labels)):
        if found := names.find_all(name):
            proteins |= found
        elif name and (own := (spellings[0] == name.casefold()) | (spellings[1] == name.casefold())).any():
            ids |= set(rows.loc[own, "id"])
        else:
            missing.append(name)
    ids |= set(rows.loc[rows["protein"].isin(proteins), "id"])
    return Labelled(frozenset(proteins), frozenset(ids), _not_found(missing, names, rows) if missing else "")


def _naming(table: pd.DataFrame) -> pd.DataFrame:
    proteins = table.get("protein", table.get("main_protein", ""))
    columns = {"id": table.get("id", proteins), "protein": proteins, "gene": table.get("gene", "")}
    return pd.DataFrame(columns, table.index).fillna("").astype("str")


def _not_found(missing: list[str], names: Names, rows: pd.DataFrame) -> str:
    text = f"`labels` has {quoted(missing)}, which no result is called, so the figures cannot name it. "
    if close := get_close_matches(missing[0].casefold(), names.spelled, n=1, cutoff=0.75):
        text += f'Did you mean "{names.spelled[close[0]]}"? '
    if (rows["gene"] == "").all():
        return text + "These data have no gene names: use accessions, or give the dataset a `fasta`."
    return text + "Check the spelling, and whether a filter removed it."
