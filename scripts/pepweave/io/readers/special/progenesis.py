"""Progenesis QI's proteins, and its peptides as prepared by Berg et al. 2019 ("Data pre-processing")."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave.errors import InputError
from pepweave.io.readers.export import Export, ReadOptions
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.special import parsimony
from pepweave.io.readers.special.progenesis_table import open_progenesis, quantity_columns
from pepweave.io.readers.special.steps import drop_unwanted, features_of, log2_of, read_rows, repeats_of, summary
from pepweave.matrix import Message

_TEXT = {"protein": ["Accession"], "description": ["Description"]}
_PEPTIDE_TEXT = {"number": ["#"], "peptide": ["Sequence"], "modified": ["Modifications", "Variable modifications"]}
_PEPTIDE_NUMBERS = {"score": ["Score"], "mz": ["m/z"], "rt": ["Retention time (min)"], "charge": ["Charge"]}


def read_progenesis(path: str | Path, options: ReadOptions) -> Export:
    table = open_progenesis(path, options, worksheet=options.worksheet)
    quantity, positions, columns = quantity_columns(table, options.quantity)
    has_peptides = any(table.find(name) is not None for name in ("Sequence", "m/z"))
    rows, values = read_rows(
        table,
        text=_TEXT | _PEPTIDE_TEXT if has_peptides else _TEXT | {"n_peptides": ["Unique peptides", "Peptide count"]},
        numbers=_PEPTIDE_NUMBERS if has_peptides else {},
        required=["protein", "peptide"] if has_peptides else ["protein"],
        quantities=positions,
    )
    ledger = Ledger(len(rows))
    drop_unwanted(ledger, rows, options)
    rows, notes = _prepared(rows, ledger, options) if has_peptides else (_proteins(rows, ledger), [])
    values, on_scale = log2_of(values[rows.index], rows, options)
    repeats = repeats_of(options, "sum" if has_peptides else "refuse")
    features, values, _ = features_of(rows, values, ledger, repeats=repeats)
    if repeats == "sum" and len(features) < len(rows):
        ledger.removals[-1] = replace(ledger.removals[-1], reason="summed with others of the same identifier")
    title = f"Progenesis {'peptides' if has_peptides else 'proteins'} (`format: progenesis`)"
    messages = (*summary(title, quantity, table.notes), *notes, *on_scale)
    return Export(str(path), "progenesis", features, columns, values, {}, tuple(ledger.removals), messages)


def _proteins(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    ledger.check_some_left()
    return rows.assign(feature=rows["protein"])[ledger.keep]


def _prepared(rows: pd.DataFrame, ledger: Ledger, options: ReadOptions) -> tuple[pd.DataFrame, list[Message]]:
    """One row for each measured ion, named by its identifier. The best identification of each identifier is first."""
    tells_modifications = "modified" in rows
    notes = _filter_by_score(rows, ledger, options)
    ledger.check_some_left()
    rows = rows.assign(ion=_ions(rows), score=rows.get("score", np.nan), modified=rows.get("modified", ""))
    rows["modified"] = rows["modified"].replace("NA", "")
    kept = rows[ledger.keep]
    evidence, on_evidence = _evidence(kept, options)
    kept = kept.assign(rank=parsimony.ranks(kept["protein"], evidence))
    kept = kept.sort_values(["score", "rank", "peptide", "modified", "ion"], ascending=[False, True, True, True, True])
    identifications = kept.drop_duplicates(["ion", "peptide", "modified", "score"])
    ledger.drop(~rows.index.isin(identifications.index), "alternative accession, by parsimony")
    best = identifications.drop_duplicates("ion")
    ledger.drop(~rows.index.isin(best.index), "not the best identification of its feature")
    best = best.assign(feature=best["protein"] + "--" + best["peptide"])
    if options.sites and tells_modifications:
        best["feature"] += (" " + best["modified"]).str.rstrip()
    else:
        best = best.drop(columns=["modified", "score"])
    best = best.sort_values("feature", kind="stable")
    return best, [*notes, on_evidence, *_on_ties(identifications)]


def _filter_by_score(rows: pd.DataFrame, ledger: Ledger, options: ReadOptions) -> list[Message]:
    if options.identifications != "confident":
        return []
    if "score" not in rows or rows["score"].isna().all():
        return [Message("warning", "The export has no scores, so `min_score` was not applied.")]
    if rows["score"].max() <= 1 <= options.min_score:
        text = (
            f"No score is above 1, so these are not Mascot's scores, and `min_score: {options.min_score:g}` was not "
            "applied. To filter them, set it below 1."
        )
        return [Message("warning", text)]
    ledger.drop(rows["score"].isna(), "no score")
    ledger.drop(rows["score"] <= options.min_score, f"score not above `min_score` ({options.min_score:g})")
    return []


def _ions(rows: pd.DataFrame) -> pd.Series:
    """A number for each measured feature. Fractions may reuse a `#`, so m/z, retention time and charge count too."""
    if "number" not in rows and not {"mz", "rt"} <= set(rows):
        raise InputError('there is no column "#", so a feature with several identifications would count twice. Add it.')
    keys = [role for role in ("number", "mz", "rt", "charge") if role in rows]
    return rows.groupby(keys, dropna=False).ngroup()


def _evidence(rows: pd.DataFrame, options: ReadOptions) -> tuple[pd.DataFrame, Message]:
    if not options.proteins:
        text = "Parsimony counted unique peptides in this table. Set `proteins` to use Progenesis' own counts."
        return parsimony.evidence_from_peptides(rows), Message("info", text)
    evidence = parsimony.evidence_from_export(rows["protein"], options)
    text = f"Parsimony used the unique peptides and confidence scores in {options.proteins}."
    if absent := len(set(rows["protein"]) - set(evidence.index)):
        return evidence, Message("warning", f"{text} It lacks {absent:,} of the accessions, which were ranked last.")
    return evidence, Message("info", text)


def _on_ties(identifications: pd.DataFrame) -> list[Message]:
    first_two = identifications.groupby("ion").head(2)
    tied = int(first_two.duplicated(["ion", "score"]).sum())
    text = (
        f"Features whose best identifications tie in score: {tied:,}. Each took the one with the better protein, then "
        "the first by the alphabet, so its sequence or the position of its modification is uncertain."
    )
    return [Message("warning", text)] if tied else []
