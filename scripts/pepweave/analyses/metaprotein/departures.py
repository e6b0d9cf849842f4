"""The features that leave their protein's dominant metaprotein, and how that relates to intensity and to sequence."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from pepweave.analyses.metaprotein.memberships import dominant_metaproteins
from pepweave.arrays import Floats, divide
from pepweave.models.corrections import adjust

MOTIFS = (  # name, pattern, what it is a site of
    ("Q", "Q", "deamidation"),
    ("N", "N", "deamidation"),
    ("NxT", "N.T", "N-linked glycosylation"),
    ("NxS", "N.S", "N-linked glycosylation"),
    ("T", "T", "O-linked glycosylation, phosphorylation"),
    ("S", "S", "O-linked glycosylation, phosphorylation"),
    ("P", "P", "control"),
    ("H", "H", "control"),
)
_MOTIF_COLUMNS = (
    *("motif", "site_of", "n_with", "n_with_leaving", "n_without", "n_without_leaving", "odds_ratio", "p_value"),
)


def dominant_table(members: pd.DataFrame, intensities: Floats, proteins: list[str]) -> pd.DataFrame:
    """Count each protein's features that follow and that leave its dominant metaprotein, and test their intensities.

    `intensities` has each feature's mean log2 value.
    """
    rows = members.assign(intensity=intensities).dropna(subset="follows_protein")
    follows, by = rows["follows_protein"].astype(bool), rows["protein"]
    ranks = rows["intensity"].groupby(by).rank()
    ranks -= ranks.groupby(by).transform("mean")
    table = pd.DataFrame(
        {
            "gene": first_genes(rows),
            "metaprotein": dominant_metaproteins(members, proteins),
            "n_features": follows.groupby(by).size(),
            "n_following": follows.groupby(by).sum(),
            "n_leaving": (~follows).groupby(by).sum(),
            "intensity_following": rows["intensity"].where(follows).groupby(by).median(),
            "intensity_leaving": rows["intensity"].mask(follows).groupby(by).median(),
        }
    )
    # Kruskal and Wallis's H, with ties, is (n - 1) times the share of the ranks' variance that lies between the groups.
    between = (ranks.groupby([by, follows]).transform("mean") ** 2).groupby(by).sum()[table.index]
    share = divide(between.to_numpy(), (ranks**2).groupby(by).sum()[table.index].to_numpy())
    both = (table["n_following"] > 0) & (table["n_leaving"] > 0)
    p = np.where(both, chdtrc(1, (table["n_features"].to_numpy() - 1) * share), np.nan)
    return table.assign(p_value=p, q_value=adjust(p, "bh")).rename_axis("protein").reset_index()


def first_genes(members: pd.DataFrame) -> pd.Series:
    """The first gene name of each protein."""
    return members["gene"].mask(members["gene"] == "").groupby(members["protein"]).first().fillna("")


def motif_table(members: pd.DataFrame, peptides: pd.Series) -> pd.DataFrame:
    """Test by Fisher's test whether the peptides that leave their protein are rich in a motif.

    A sequence counts once, whatever its charges and forms, and leaves if most of its features do.
    """
    from scipy.stats import fisher_exact

    usable = members["follows_protein"].notna() & (peptides != "")
    leaves = members.loc[usable, "follows_protein"].astype(float).groupby(peptides[usable]).mean() < 0.5
    rows = []
    for name, pattern, site in MOTIFS if len(leaves) else ():
        has = leaves.index.str.contains(pattern)
        counts = np.array([[leaves[part].sum(), (~leaves[part]).sum()] for part in (has, ~has)])
        tested = fisher_exact(counts) if counts.sum(axis=0).all() and counts.sum(axis=1).all() else (np.nan, np.nan)
        rows.append((name, site, has.sum(), counts[0, 0], (~has).sum(), counts[1, 0], *tested))
    table = pd.DataFrame(rows, columns=list(_MOTIF_COLUMNS))
    return table.assign(q_value=adjust(table["p_value"].to_numpy(float), "bh"))
