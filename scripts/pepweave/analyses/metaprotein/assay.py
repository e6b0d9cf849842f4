"""The features that the predictor uses, as a list for a targeted assay."""

import pandas as pd

from pepweave.io.readers.fasta import Sequences, peptide_starts
from pepweave.matrix import Message

_MODIFICATION = r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]"
_NAME = r"^[_.n-]*([ACDEFGHIKLMNPQRSTUVWY]{5,})[_.-]*(?:[/ +z]*\d{1,2}\+*)?$"  # a sequence, and perhaps its charge
_PLACES = ["accession", "start", "end", "protein_length"]


def plain_sequences(features: pd.DataFrame) -> pd.Series:
    """The `peptide` column, or else the sequence in a feature's name; empty where there is neither."""
    names = features["feature"]
    found = names.str.replace(_MODIFICATION, "", regex=True).str.extract(_NAME, expand=False).fillna("")
    found = found.mask((names == features["protein"]) | (names == features["gene"]), "")
    given = features["peptide"].fillna("") if "peptide" in features else found
    return given.mask(given == "", found)


def assay_peptides(
    members: pd.DataFrame, features: pd.DataFrame, usage: pd.DataFrame | None, sequences: Sequences | None
) -> tuple[pd.DataFrame, list[Message]]:
    """List the predictor's features: the most used first, then those that their metaprotein explains best."""
    table = members[["feature", "protein", "gene", "metaprotein", "variance_explained"]]
    shares = 0.0 if usage is None else table["feature"].map(usage.set_index("feature")["usage"])
    table = table.assign(usage=shares, peptide=plain_sequences(features))
    table = table.join(features.reindex(columns=["mz", "rt", "charge"]))[table["usage"] > 0]
    table = table.sort_values(["usage", "variance_explained"], ascending=False, kind="stable", ignore_index=True)
    table.insert(0, "rank", table.index + 1)
    if sequences is None:
        return table, []
    found = [_place(*pair, sequences) for pair in zip(table["protein"], table["peptide"], strict=True)]
    places = pd.DataFrame(found, columns=_PLACES).astype(dict.fromkeys(_PLACES[1:], "Int64"))
    lost = (places["start"].isna() & (table["protein"] != "") & (table["peptide"] != "")).sum()
    text = f"{lost} peptides of assay_peptides.tsv have no place: the FASTA lacks them, or their protein repeats them."
    return table.join(places), [Message("info", text)] if lost else []


def _place(group: str, peptide: str, sequences: Sequences) -> tuple[str, int | None, int | None, int | None]:
    """A peptide's position, from 1, in the first member of the protein group that holds it once."""
    for accession in filter(None, map(str.strip, group.split(";"))):
        sequence = sequences.get(accession) or ""
        if len(starts := peptide_starts(peptide, sequence)) == 1:
            return accession, starts[0] + 1, starts[0] + len(peptide), len(sequence)
    return "", None, None, None
