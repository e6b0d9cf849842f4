"""Retention time standards. They are added to each run in one amount, so beside unequal loads they seem to change."""

from collections.abc import Sequence

import pandas as pd

from pepweave.arrays import Bools
from pepweave.errors import quoted
from pepweave.matrix import Matrix
from pepweave.preprocessing.filtering.removal import remove
from pepweave.preprocessing.names import rows_named

# A whole accession or field of one: IRT1 is a plant's iron transporter, and prtC a bacterial protease.
_KIT = (
    r"(?:^|[;|])\s*(?:(?i:(?:biognosys|pierce)?[-_ ]?"
    r"(?:irt|(?:irt|prtc|rt)[-_ ]?(?:kit|pep|prot|standard|std|fusion|c18)[^;|]*)"
    r"|biognosys[^;|]*|pierce[-_ ]?(?:prtc|retention)[^;|]*|procal|pepcalmix)|PRTC)\s*(?:$|[;|])"
)
# Biognosys's peptides, under whatever name the FASTA file gives them. Other kits' sequences occur in nature.
_IRT_PEPTIDE = (
    r"(?:^|[^A-Z])(?:LGGNEQVTR|GAGSSEPVTGLDAK|VEATFGVDESNAK|YILAGVENSK|TPVISGGPYEYR|TPVITGAPYEYR|DGLDAASYYAPVR"
    r"|ADVTPADFSEWSK|GTFIIDPGGVIR|GTFIIDPAAVIR|LFLQFGAQGSPFLK)(?:$|[^A-Z])"
)


def is_retention_standard(features: pd.DataFrame) -> Bools:
    codes, proteins = pd.factorize(features["protein"].fillna(""))
    by_name = pd.Series(proteins, dtype="str").str.contains(_KIT).to_numpy(dtype=bool)[codes]
    return by_name | features["feature"].astype("str").str.contains(_IRT_PEPTIDE, na=False).to_numpy(dtype=bool)


def drop_retention_standards(matrix: Matrix, *, needed: Sequence[str] = ()) -> Matrix:
    """Drop the standards but those `needed` by name. A table of standards alone is about them, and stays whole."""
    drop = is_retention_standard(matrix.features)
    if drop.all():
        return matrix
    if needed and drop.any():
        drop &= ~rows_named(matrix.features, needed)
    if not drop.any():
        return matrix
    features = matrix.features[drop]
    names = features["protein"].where(features["protein"] != "", features["feature"]).unique()
    kept = remove(matrix, drop, setting="retention_standards: drop", reason="retention time standards")
    return kept.noting(
        f"The retention time standards were left out: {quoted(names)}. To test them too, set the filter "
        "`retention_standards: keep`."
    )
