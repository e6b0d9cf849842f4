"""Decoys and contaminants, by the marks that FASTA files put in their accessions."""

from typing import Literal

import pandas as pd

from pepweave.arrays import Bools

_DECOY = r"REV_|rev_|Rev_|(?i:reversed?_|decoy_|#decoy#|shuffled_)|XXX_"
_CONTAMINANT = r"CON_|con_|Cont_|cRAP|(?i:contam_|#contam#|contaminant_|crap[-_|0-9])"
_ENTRY_NAME = r"\|(?:REV|CON)_[A-Z0-9]{3,5}$"  # UniProt's names, such as REV_HV1H2 for HIV's Rev


def is_decoy(groups: pd.Series) -> Bools:
    """Whether each group of `;`-joined accessions is a decoy, which it is if all its members are."""
    return _marked(groups, _DECOY, members="all")


def is_contaminant(groups: pd.Series) -> Bools:
    """Whether each group is a contaminant. It is if any member is, since its signal may then come from that one."""
    return _marked(groups, _CONTAMINANT, members="any")


def _marked(groups: pd.Series, mark: str, *, members: Literal["all", "any"]) -> Bools:
    """Whether accessions carry a mark.

    A mark starts an accession or one of its |-separated fields. "sp|P1|CON_ECOLI" is a real protein, though.
    """
    marked = groups.str.contains(mark, na=False).to_numpy(dtype=bool, copy=True)
    if marked.any():  # splitting is slow, so only these groups are split
        each = groups[marked].reset_index(drop=True).str.strip("; ").str.split(";").explode().astype("str").str.strip()
        found = each.str.replace(_ENTRY_NAME, "", regex=True).str.contains(f"(?:^|[|/])(?:{mark})")
        marked[marked] = found.groupby(level=0).agg(members)
    return marked
