"""`collections.tsv`: each collection's release, how much of the data it covers, and what the user must know."""

import re

import pandas as pd
from scipy.sparse import csr_array

from pepweave.assessment.enrichment.membership import ACCESSION
from pepweave.io.gene_sets.collection import Collection

_LEAST_BY_ACCESSION = 0.1
_ANY_ACCESSION = re.compile(rf"(?<![a-z\d]){ACCESSION}(?![a-z\d])")


def coverage_row(collection: Collection, members: csr_array | None, warning: str) -> dict[str, object]:
    return {
        "collection": collection.name,
        "organism": collection.origin.get("organism", ""),
        "release": collection.release,
        "copy": collection.origin.get("copy", ""),
        "sets": len(collection.sets),
        "proteins": 0 if members is None else int((members.sum(axis=0) > 0).sum()),
        "warning": warning,
    }


def other_species(collection: Collection, members: csr_array, proteins: pd.DataFrame) -> str:
    """Warn where only the genes match. Species share many symbols, so the wrong one would pass unnoticed."""
    if not collection.release:  # a GMT file's members may be of any kind
        return ""
    listed = {member.partition(";")[0].casefold() for member in collection.sets.members}
    matched = proteins.loc[members.sum(axis=0) > 0, "protein"].str.casefold()
    own = [found for found in map(_ANY_ACCESSION.findall, matched) if found]
    if not own or sum(map(bool, map(_ANY_ACCESSION.fullmatch, listed))) < len(listed) / 2:
        return ""
    if sum(not listed.isdisjoint(each) for each in own) >= _LEAST_BY_ACCESSION * len(own):
        return ""
    return (
        f'The gene sets "{collection.name}" match the data by gene names, but hardly by accessions, so they seem to '
        "be of another species. Check `organism`, or the file."
    )
