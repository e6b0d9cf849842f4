"""Which of the accessions that match a peptide stands for it (Berg et al. 2019, "Data pre-processing")."""

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.special.progenesis_table import open_progenesis

EVIDENCE = ["unique", "confidence", "leads"]  # more is better, and the first decides


def evidence_from_export(accessions: pd.Series, options: ReadOptions) -> pd.DataFrame:
    """`EVIDENCE` by accession, from the protein export. The members of a group share it, and the first one leads."""
    table = open_progenesis(str(options.proteins), options)
    group, unique, confidence = map(table.find, ("Accession", "Unique peptides", "Confidence score"))
    if group is None or unique is None:
        problem = 'there is no column "Unique peptides". Set `proteins` to the protein measurements from Progenesis.'
        raise InputError(problem, file=table.path)
    batch = table.read([group], [unique] if confidence is None else [unique, confidence])
    groups = pd.DataFrame({"protein": batch.text[group].to_pandas().str.split(";"), "unique": batch.numbers[unique]})
    members = groups.assign(confidence=0.0 if confidence is None else batch.numbers[confidence]).explode("protein")
    members = members.assign(protein=members["protein"].astype("str").str.strip(), leads=~members.index.duplicated())
    if not accessions.isin(members["protein"]).any():
        problem = f"it has none of the peptides' accessions, such as {quoted(sorted(set(accessions))[:3])}. "
        raise InputError(problem + "Set `proteins` to the export of the same experiment.", file=table.path)
    return members.sort_values(EVIDENCE, ascending=False).drop_duplicates("protein").set_index("protein")


def evidence_from_peptides(rows: pd.DataFrame) -> pd.DataFrame:
    """`EVIDENCE` by accession: its sequences that no other has, and the sum of the best scores of all its sequences."""
    pairs = rows.groupby(["protein", "peptide"], as_index=False)["score"].max()
    by_protein = pairs.assign(unique=~pairs["peptide"].duplicated(keep=False)).groupby("protein")
    confidence = by_protein["score"].sum().round(6)
    return pd.DataFrame({"unique": by_protein["unique"].sum(), "confidence": confidence, "leads": True})


def ranks(accessions: pd.Series, evidence: pd.DataFrame) -> pd.Series:
    """Rank the accessions, from 0 for the best. Those without evidence come last, and ties go by the alphabet."""
    ordered = evidence.reindex(sorted(set(accessions))).astype(float)
    ordered = ordered.sort_values(EVIDENCE, ascending=False, kind="stable")
    return accessions.map(pd.Series(range(len(ordered)), index=ordered.index))
