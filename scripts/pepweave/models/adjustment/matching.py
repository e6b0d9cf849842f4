"""Which row of the proteome each site belongs to, though the two searches grouped and spelled proteins differently."""

import numpy as np
import pandas as pd

from pepweave.arrays import Ints
from pepweave.errors import InputError, quoted
from pepweave.io.sheets.protein_groups import Group, without_isoform
from pepweave.matrix import Matrix
from pepweave.sites import site_places

_ACCESSION, _ISOFORM, _GENE = range(3)  # how a name can match, the best first


def match_proteins(sites: pd.DataFrame, proteome: Matrix) -> Ints:
    """Each site's row of the proteome, or -1. `sites` is a table of features.

    Of the groups that share a protein with a site's, the very same group comes first. Next is that of the site's
    leading protein, before that of an isoform, and then the one with the most values. No test result has a say.
    """
    codes, groups = pd.MultiIndex.from_arrays([_owners(sites), sites["gene"]]).factorize()
    ours = _names(groups.get_level_values(0), groups.get_level_values(1))
    theirs = _names(pd.Index(proteome.features["protein"]), pd.Index(proteome.features["gene"]))
    pairs = ours.merge(theirs, on="name", suffixes=("", "_theirs"))
    # A gene only stands in where one table has nothing else: two species' proteins can have the same gene name.
    pairs = pairs[(pairs["kind"] != _GENE) | (pairs["kind_theirs"] != _GENE)]
    if pairs.empty:
        raise InputError(
            f"no site's protein is in the proteome. The sites have proteins such as {quoted(ours['name'][:3])}, and "
            f"the proteome {quoted(theirs['name'][:3])}. Use two exports that were searched against the same FASTA."
        )
    kind = np.maximum(pairs["kind"], pairs["kind_theirs"])
    values = proteome.layers.get("n_observed", proteome.observed).sum(axis=1)
    preference = {
        "other_group": pairs["members"] != pairs["members_theirs"],
        "by_gene": kind == _GENE,
        "place": pairs["place"],
        "kind": kind,
        "fewer_values": -values[pairs["row_theirs"]],
        "members_theirs": pairs["members_theirs"],
    }
    best = pairs.assign(**preference).sort_values(list(preference)).drop_duplicates("row")
    rows = np.full(len(groups), -1)
    rows[best["row"]] = best["row_theirs"]
    return rows[codes]


def _owners(sites: pd.DataFrame) -> pd.Series:
    """A table without a column of proteins has them in its sites' names."""
    owners = sites["protein"].reset_index(drop=True)
    unnamed = np.flatnonzero((sites["protein"] == "") | (sites["protein"] == sites["feature"]))
    if len(unnamed):
        places = site_places(sites.iloc[unnamed]).drop_duplicates("row")
        owners.iloc[unnamed[places["row"]]] = places["protein"].to_numpy()
    return owners


def _names(proteins: pd.Index, genes: pd.Index) -> pd.DataFrame:
    """A row for each name of each group, with the place of its member."""
    found = []
    for row, (protein, gene) in enumerate(zip(proteins.tolist(), genes.tolist(), strict=True)):
        members = (protein,) if protein.isalnum() else Group.of(protein, (), 0).members
        whole = ";".join(sorted(members))
        for place, member in enumerate(members):
            found.append((row, member, _ACCESSION, place, whole))
            if "-" in member and (entry := without_isoform(member)) != member:
                found.append((row, entry, _ISOFORM, place, whole))
        found += [(row, name.strip(), _GENE, place, whole) for place, name in enumerate(gene.split(";")) if name]
    names = pd.DataFrame(found, columns=["row", "name", "kind", "place", "members"])
    return names[names["name"] != ""]
