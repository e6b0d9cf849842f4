"""Giving a dataset's features their genes and descriptions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from pepweave.errors import quoted
from pepweave.io.annotation.catalogue import Catalogue, merged, read_catalogue
from pepweave.io.readers.export import ReadOptions
from pepweave.matrix import Matrix, Message
from pepweave.protein_names import members_of

_FEW = 0.5  # of the proteins
_UNIPROT_FIELDS = r" ?\b(?:OS|OX|GN|PE)=[^;]*"  # which some engines leave in a description


def annotate(matrix: Matrix, options: ReadOptions) -> Matrix:
    """An `annotation` replaces what the export says of a protein. A `fasta` only fills what the export leaves empty."""
    features, messages = matrix.features.copy(), list[Message]()
    features["description"] = _tidied(features["description"]) if "description" in features else ""
    if path := options.annotation or options.fasta:
        catalogue, is_asked = read_catalogue(path, encoding=options.encoding), bool(options.annotation)
        found = _look_up(features["protein"].unique(), catalogue)
        rows = found.reindex(features["protein"]).set_axis(features.index)
        for column in ("gene", "description"):
            # Of a group that the file knows only in part, the export may say more.
            may_set = (features[column] == "") | (rows["is_whole"].eq(True) & is_asked)
            features[column] = features[column].mask(may_set & (rows[column].fillna("") != ""), rows[column])
        if is_asked or found[["gene", "description"]].ne("").any(axis=None):
            messages = list(_account(found, matrix.features, features, catalogue, Path(path).name, is_asked=is_asked))
    if features["description"].eq("").all():
        del features["description"]
    return replace(matrix, features=features, messages=(*matrix.messages, *messages))


def _tidied(descriptions: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(descriptions.fillna(""))
    tidy = pd.Series(distinct, dtype="str").str.replace(_UNIPROT_FIELDS, "", regex=True)
    return tidy.str.replace(r"\s+", " ", regex=True).str.strip("; ").take(codes).set_axis(descriptions.index)


def _look_up(groups: Iterable[str], catalogue: Catalogue) -> pd.DataFrame:
    """A row for each group of which the file knows a member."""
    rows = {}
    for group in filter(None, groups):
        members = members_of(group)
        whole = catalogue.listed(";".join(members))
        entries = [whole] if whole else list(map(catalogue.find, members))
        if any(entries):
            rows[group] = (*merged(filter(None, entries)), all(entries))
    found = pd.DataFrame(list(rows.values()), list(rows), ["gene", "description", "is_whole"])
    return found.astype({"gene": "str", "description": "str"})


def _account(
    found: pd.DataFrame, before: pd.DataFrame, after: pd.DataFrame, catalogue: Catalogue, file: str, *, is_asked: bool
) -> Iterator[Message]:
    proteins = after.loc[after["protein"] != "", "protein"].drop_duplicates()
    genes, descriptions = found["gene"].ne("").sum(), found["description"].ne("").sum()
    annotated = found.index[(found["gene"] != "") | (found["description"] != "")]
    text = (
        f'Annotated {len(annotated):,} of {len(proteins):,} proteins from "{file}": it has a gene for {genes:,} '
        f"and a description for {descriptions:,}."
    )
    changed = after[(before["gene"] != "") & (before["gene"] != after["gene"])].drop_duplicates("protein")
    if len(changed):
        example = f'"{changed["gene"].iloc[0]}" for "{before["gene"][changed.index[0]]}"'
        text += f" For {len(changed):,} its gene replaced the export's, such as {example}."
    yield Message("info", text)
    named = after.loc[after["gene"] != "", "protein"].nunique()
    if len(annotated) < _FEW * len(proteins) and (is_asked or named < _FEW * len(proteins)):
        lacking = proteins[~proteins.isin(annotated)]
        yield Message(
            "warning",
            f'"{file}" has no gene or description for {len(lacking):,} of {len(proteins):,} proteins, such as '
            f"{quoted(lacking[:3])}. It has names such as {quoted(catalogue.examples) or 'none'}. Set `annotation` "
            "to a file for the same species and database, such as the FASTA file that was searched.",
        )
    if catalogue.dates:
        yield Message(
            "warning",
            f'In "{file}" a spreadsheet has turned genes into dates, which were not used: {quoted(catalogue.dates)}. '
            "Give the file as it was downloaded.",
        )
