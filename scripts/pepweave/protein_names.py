"""How proteins are spelled: their accessions, the names that readers are shown, and the names that users give."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

import pandas as pd

from pepweave.errors import quoted

UNIPROT = r"[OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2}"
# Only these databases number an entry's forms after a dot. The worm's C01B4.6 and C01B4.7 are two genes.
_VERSIONED = r"ENS[A-Z]+\d+|[A-Z]P_\d+|AT[1-5CM]G\d{5}|[A-Z]{3}\d{5}(?:\d\d)?|IPI\d+"
_FORM = re.compile(rf"({UNIPROT})(?:-\d+|-PRO_\d+|\.\d+)|({_VERSIONED})\.\d+", re.IGNORECASE)
_FASTA_NAME = re.compile(r"(?<![\w|])(?:sp|tr)\|([^|;\s]+?(-\d+)?)\|([A-Za-z\d]+_[A-Za-z\d]+)")
_DATABASE_NAME = re.compile(r"(?:(?:contam_)?(?:sp|tr)|(?:gi\|\d+\|)?(?:ref|gb|emb|dbj))\|([^|]+)(?:\|.*)?")


def accession(name: str) -> str:
    """`P0AD61` for `sp|P0AD61|KPYK1_ECOLI`. A name without a database's prefix is its own accession."""
    found = _DATABASE_NAME.fullmatch(name)
    return found[1] if found else name


def entry_of(accession: str) -> str:
    """An accession without the number of its isoform or version: `P04637` for `P04637-2`."""
    found = _FORM.fullmatch(accession)
    return found[1] or found[2] if found else accession


def members_of(group: str) -> list[str]:
    return list(filter(None, map(str.strip, group.split(";"))))


def short_name(text: str) -> str:
    """The text with `KPYK1_ECOLI` for each `sp|P0AD61|KPYK1_ECOLI`. An isoform keeps its number."""
    return _FASTA_NAME.sub(r"\3\2", text)


def shown_names(ids: pd.Series, genes: pd.Series, proteins: pd.Series) -> pd.Series:
    """What to call rows in a figure: `TP53`, `TP53_S15`, or the gene and the id where the gene alone would not do."""
    names = pd.Series(list(map(_shown_name, ids, genes, proteins)), ids.index, dtype="str")
    is_unclear = ids.groupby(names.to_numpy()).transform("nunique").to_numpy() > 1
    accessions = ids.str.replace(_FASTA_NAME, r"\1", regex=True)
    return names.mask(is_unclear, (genes + " " + accessions).str.strip().to_numpy())


def _shown_name(row: str, gene: str, protein: str) -> str:
    if not gene and row == protein and len(members := members_of(row)) > 1:
        return f"{short_name(members[0])} +{len(members) - 1}"
    if not gene or gene == row:
        return short_name(row)
    for own in (protein, *members_of(protein)):
        if own and row.startswith(own) and not row[len(own) :][:1].isalnum():
            return gene + row[len(own) :]
    return short_name(row if row.startswith(f"{gene}_") else f"{gene} {row}")


class Names:
    """Finds proteins, in any case, by their whole name, or else a member of their group, their gene, or an isoform."""

    def __init__(self, table: pd.DataFrame) -> None:
        table = table.loc[table["protein"] != "", ["protein", "gene"]].drop_duplicates()
        self.spelled: dict[str, str] = {}
        self.tiers: list[dict[str, dict[str, None]]] = [defaultdict(dict) for _ in range(4)]
        for protein, gene in zip(table["protein"], table["gene"], strict=True):
            members = members_of(protein)
            parts = [part for member in members for part in (member, *member.split("|")) if part not in ("sp", "tr")]
            entries = [entry_of(accession(member)) for member in members]
            for tier, names in zip(self.tiers, ([protein], parts, gene.split(";"), entries), strict=True):
                for name in filter(None, map(str.strip, names)):
                    self.spelled.setdefault(name.casefold(), name)
                    tier[name.casefold()][protein] = None

    def find(self, name: str) -> list[str]:
        found = list(next(self._matches(name), []))
        return [name] if name in found else found

    def find_all(self, name: str) -> set[str]:
        """Also those that `find` passes over for a closer match, such as a protein's other isoforms."""
        return set().union(*self._matches(name))

    def _matches(self, name: str) -> Iterator[Iterable[str]]:
        keys = (each.casefold() for each in (name.strip(), accession(name.strip())))
        return (tier[key] for key in keys for tier in self.tiers if key in tier)

    def nearest(self, name: str) -> str:
        close = get_close_matches(name.casefold(), self.spelled, n=3, cutoff=0)
        return f"The nearest names that can be screened are {quoted(self.spelled[each] for each in close)}."
