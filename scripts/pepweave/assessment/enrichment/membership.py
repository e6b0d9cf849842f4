"""Which proteins are in which gene sets."""

import re
from collections.abc import Sequence
from itertools import chain

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from pepweave.errors import InputError, quoted
from pepweave.io.gene_sets.sets import Sets
from pepweave.io.readers.gene_sets import GeneSet
from pepweave.protein_names import UNIPROT

_DATABASES = {"sp", "tr"}
ACCESSION = f"({UNIPROT.lower()})"  # names are matched in lower case
_ISOFORM = re.compile(rf"{ACCESSION}-\d+")  # not NKX2-1


def membership(sets: Sequence[GeneSet] | Sets, proteins: pd.DataFrame) -> csr_array:
    """Sets x rows of `proteins` (`protein`, `gene`): 1 where any of the protein's names is a member."""
    labels = proteins["protein"] + ";" + proteins["gene"]
    own = [_with_isoforms(_names(label)) for label in labels]
    known = {name: number for number, name in enumerate(sorted(set().union(*own)))}
    coded = Sets.of(sets)
    shared = coded.listed @ (_incidence([*map(_names, coded.members)], known) @ _incidence(own, known).T > 0)
    if not shared.nnz:
        raise InputError(_no_overlap(coded.members, proteins))
    return csr_array(shared, dtype=float)


def _names(label: str) -> set[str]:
    """Every name in a `;` group, and the accession and entry name of `sp|P1|NAME`."""
    names = set()
    for member in label.casefold().split(";"):
        fields = member.split("|")
        names |= {member.strip(), *(field.strip() for field in fields if 1 < len(fields) <= 3)}
        names -= _DATABASES if len(fields) > 1 else set()
    return names - {""}


def _with_isoforms(names: set[str]) -> set[str]:
    return names | {found[1] for name in names if (found := _ISOFORM.fullmatch(name))}


def _incidence(rows: Sequence[set[str]], known: dict[str, int]) -> csr_array:
    found = [[known[name] for name in names if name in known] for names in rows]
    columns = np.fromiter(chain.from_iterable(found), np.intp)
    return csr_array((np.ones(len(columns)), columns, np.cumsum([0, *map(len, found)])), shape=(len(rows), len(known)))


def _no_overlap(members: Sequence[str], proteins: pd.DataFrame) -> str:
    genes = proteins.loc[proteins["gene"] != "", "gene"]
    named = f"genes such as {quoted(genes[:3])}" if len(genes) else "no gene names"
    return (
        f"no member of a gene set is in the data. The sets have names such as {quoted(members[:3])}; the data have "
        f"proteins such as {quoted(proteins['protein'][:3])} and {named}. Use sets with the same kind of name, "
        "for the same species."
    )
