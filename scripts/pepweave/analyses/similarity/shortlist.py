"""From distances to ranks and a shortlist, and how well these recover known proteins."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from pepweave.analyses.similarity import dirichlet
from pepweave.arrays import Bools, Floats, Ints

_TIED = 1e-12  # near 0, single precision still tells rounding errors apart


def ranks(distances: Floats, markers: Ints) -> Floats:
    """Rank proteins by distance: 0 for the reference, whatever its own distance, then 1, 2 ... Ties go by name."""
    keys = distances.astype(np.float32)  # so that rounding breaks no tie
    keys[markers] = -1
    result = np.empty(len(keys))
    result[np.argsort(keys, kind="stable")] = np.arange(1, len(keys) + 1) - len(markers)
    return np.where(np.isnan(distances), np.nan, np.maximum(result, 0))


def tied_ranks(distances: Floats, markers: Ints) -> tuple[Floats, Floats]:
    """The first and the last rank of the proteins at each protein's distance."""
    rank = ranks(distances, markers)
    first, last = rank.copy(), rank.copy()
    others = np.flatnonzero(rank > 0)
    order = np.empty_like(others)
    order[rank[others].astype(np.intp) - 1] = others
    starts = np.flatnonzero(np.diff(distances[order].astype(np.float32), prepend=-np.inf) > _TIED)
    sizes = np.diff(starts, append=len(order))
    first[order], last[order] = np.repeat(starts + 1, sizes), np.repeat(starts + sizes, sizes)
    return first, last


def fit_beta(distances: Floats) -> tuple[float, float, float]:
    """Fit a beta distribution: two shapes by maximum likelihood, and an upper end (1, unless a distance is beyond)."""
    upper = 1.0 if distances.max() <= 1 else 1.01 * float(distances.max())
    inside = np.clip(distances / upper, 1e-9, 1 - 1e-9)
    a, b = dirichlet.fit(dirichlet.summarize(np.column_stack([inside, 1 - inside])).sum(axis=0, keepdims=True))[0]
    return a, b, upper


def shortlist(distances: Floats, rank: Floats, *, quantile: float, cutoff: str) -> tuple[Bools, dict[str, Any]]:
    """Pick the proteins nearest to the reference. The reference is on its own list, but in no fit or count.

    Where a beta distribution has no fit, or its quantile lies below every distance, the distances' own is taken.
    """
    others = distances[rank > 0]
    if not len(others):
        unknown = dict.fromkeys(("cutoff", "beta_a", "beta_b", "beta_upper"), np.nan)
        return rank == 0, {"n_proteins": 0, "n_shortlisted": 0} | unknown | {"cutoff_rule": cutoff}
    a, b, upper = fit_beta(others)
    limit = upper * betaincinv(a, b, quantile)
    if cutoff == "beta" and others.min() < limit:
        listed = distances < limit
    else:
        cutoff = "empirical"
        listed = rank <= top_count(len(others), quantile)
        limit = distances[listed & (rank > 0)].max()
    counts = {"n_proteins": len(others), "n_shortlisted": int(listed[rank > 0].sum())}
    fitted = {"beta_a": a, "beta_b": b, "beta_upper": upper}
    return listed | (rank == 0), {**counts, "cutoff": limit, **fitted, "cutoff_rule": cutoff}


def top_count(proteins: int, share: float) -> int:
    return max(1, int(share * proteins + 1e-9))


def recovery_table(similarity: pd.DataFrame, *, method: str) -> pd.DataFrame:
    return pd.DataFrame(
        {"reference": reference, "method": name, **recovery(table[column].to_numpy(), table["known"].to_numpy())}
        for reference, table in similarity.groupby("reference", sort=False)
        for name, column in {method: "rank", "pcp": "pcp_rank"}.items()
    )


def recovery(rank: Floats, known: Bools) -> dict[str, float]:
    """Score how well known proteins were found: the last rows of the paper's Table 1, and the average precision."""
    ranked = rank > 0
    found, top = np.sort(rank[ranked & known]), top_count(int(ranked.sum()), 0.01)
    hits = int((found <= top).sum())
    return {
        "n_proteins": int(ranked.sum()),
        "n_positives": len(found),
        "top_size": top,
        "hits_in_top": hits,
        "enrichment": hits / top / (len(found) / ranked.sum()) if len(found) else np.nan,
        "average_precision": float(np.mean(np.arange(1, len(found) + 1) / found)) if len(found) else np.nan,
    }
