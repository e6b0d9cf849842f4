"""The two tests, for all sets at once. `members` is a matrix of sets x proteins with 1 for a member."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.special import stdtr

from pepweave.arrays import Bools, Floats, divide


def over_representation(members: csr_array, hits: Bools) -> pd.DataFrame:
    """The hypergeometric chance of at least as many hits in each set."""
    from scipy.stats import hypergeom

    sizes, found = members.sum(axis=1).astype(int), (members @ hits).astype(int)
    (own_found, own_sizes), back = np.unique([found, sizes], axis=1, return_inverse=True)
    p_value = hypergeom.sf(own_found - 1, len(hits), hits.sum(), own_sizes)[back.ravel()]
    expected = sizes * hits.mean()
    return pd.DataFrame({"expected": expected, "fold_enrichment": divide(found, expected), "p_value": p_value})


def rank_test(members: csr_array, scores: Floats, *, correlation: Floats, df: Floats) -> pd.DataFrame:
    """The two-sided rank-sum test for sets whose members have a mean `correlation` (Wu and Smyth 2012).

    `auc` is the chance that a member scores higher than a protein outside the set.
    """
    total, inside = len(scores), members.sum(axis=1)
    outside = total - inside
    wins = members @ pd.Series(scores).rank().to_numpy() - inside * (inside + 1) / 2
    # Two comparisons of a member with an outsider covary by arcsin(r) / 2 pi, where r correlates their differences.
    covariances = (
        np.arcsin(1)
        + (outside - 1) * np.arcsin(1 / 2)
        + (inside - 1) * (outside - 1) * np.arcsin(correlation / 2)
        + (inside - 1) * np.arcsin((correlation + 1) / 2)
    )
    ties = np.unique(scores, return_counts=True)[1].astype(float)
    variance = inside * outside * covariances / (2 * np.pi) * (1 - (ties**3 - ties).sum() / (total**3 - total))
    excess = np.maximum(np.abs(wins - inside * outside / 2) - 0.5, 0)
    p_value = 2 * stdtr(df, -divide(excess, np.sqrt(variance)))
    return pd.DataFrame({"auc": wins / (inside * outside), "correlation": correlation, "df": df, "p_value": p_value})
