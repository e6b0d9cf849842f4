"""Which metaprotein each feature belongs to, and whether that is its protein's dominant one."""

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.posterior import TAILS, Draws, Posterior
from pepweave.analyses.metaprotein.selection import proteins_of
from pepweave.arrays import Floats, divide, mean_observed
from pepweave.protein_names import Names

_NONE = -1  # with Eq. 3 a feature may load on nothing


def memberships(posterior: Posterior) -> pd.DataFrame:
    """Tabulate each feature's metaprotein.

    Its loading is summarized over the draws in which it is in that metaprotein.
    """
    draws, names = posterior.draws, np.array([*posterior.factors, ""], dtype=object)
    members = np.where(draws.loadings != 0, draws.members, _NONE)
    chosen = _shares(members[..., :1]).drop_duplicates("row")["factor"].to_numpy()
    within = members == chosen[:, None]
    inside = np.where(chosen == _NONE, within[..., 0], within.any(axis=2))
    loadings = np.where(inside & (chosen != _NONE), (draws.loadings * within).sum(axis=2), np.nan).astype(float)
    low, high = _interval(loadings)
    table = pd.DataFrame(
        {
            "feature": posterior.features["feature"],
            "protein": proteins_of(posterior.features),
            "metaprotein": pd.array(names[chosen], dtype="str"),
            "probability": inside.mean(axis=0),
            "gene": posterior.features["gene"].fillna(""),
            "loading": mean_observed(loadings, axis=0),
            "loading_low": low,
            "loading_high": high,
            "variance_explained": mean_observed(divide(loadings**2, _variances(draws)), axis=0),
        }
    )
    dominant = table["protein"].map(dominant_metaproteins(table, posterior.factors[: posterior.named]))
    follows = (table["metaprotein"] == dominant) & (table["loading_low"] > 0)
    table.insert(4, "follows_protein", follows.astype("boolean").mask(dominant.isna()))
    if members.shape[2] > 1:
        others = _shares(members).query("share > 0.5 and factor >= 0")
        others = others[others["factor"] != chosen[others["row"]]]
        joined = pd.Series(names[others["factor"]], dtype="str").groupby(others["row"].to_numpy()).agg(", ".join)
        table["other_metaproteins"] = joined.reindex(table.index, fill_value="")
    return table


def contributions(members: pd.DataFrame) -> pd.DataFrame:
    """How many features each protein gives each metaprotein, and their share of its identified members; most first."""
    identified = members[(members["protein"] != "") & (members["metaprotein"] != "")]
    counts = identified.groupby(["metaprotein", "protein"]).size().reset_index(name="count")
    counts["share"] = counts["count"] / counts.groupby("metaprotein")["count"].transform("sum")
    counts["own"] = counts["protein"] == counts["metaprotein"]
    return counts.sort_values(["count", "own", "share"], ascending=False, kind="stable")


def dominant_metaproteins(members: pd.DataFrame, proteins: list[str]) -> pd.Series:
    """Each protein's metaprotein: of those that it dominates, that with most of its features; else its own, or ""."""
    counts = contributions(members)
    ranked = pd.concat([counts[counts["share"] > 0.5], counts[counts["own"]]]).drop_duplicates("protein")
    return ranked.set_index("protein")["metaprotein"].reindex(pd.Index(proteins, dtype="str"), fill_value="")


def protein_scales(members: pd.DataFrame, dominant: pd.DataFrame) -> pd.Series:
    """Each protein's log2 change for one standard deviation of its dominant metaprotein's score.

    Only its own features count, since proteins that share a metaprotein may follow it by different amounts.
    """
    return members.merge(dominant[["protein", "metaprotein"]]).groupby("protein")["loading"].median()


def proteins_called(name: str, members: pd.DataFrame) -> list[str]:
    """The protein of that name, or else those that have it as a member of their group or as their gene."""
    return sorted(Names(members).find(name))


def _shares(members: np.ndarray) -> pd.DataFrame:
    """The share of the draws in which each feature has each factor, by feature and then the most frequent first."""
    span = int(members.max()) + 2
    pairs, counts = np.unique(np.arange(members.shape[1])[:, None] * span + members + 1, return_counts=True)
    shares = pd.DataFrame({"row": pairs // span, "factor": pairs % span - 1, "share": counts / len(members)})
    return shares.iloc[np.lexsort((-counts, pairs // span))]


def _interval(values: Floats) -> Floats:
    """As `np.nanquantile` down the columns, which loops over them in Python."""
    ordered, last = np.sort(values, axis=0), np.maximum((~np.isnan(values)).sum(axis=0) - 1, 0)
    places = np.outer(TAILS, last)
    below, above = (np.take_along_axis(ordered, way(places).astype(np.intp), 0) for way in (np.floor, np.ceil))
    return below + (above - below) * (places % 1)


def _variances(draws: Draws) -> np.ndarray:
    """Draws x features: what the metaproteins, the dense factors and the noise add up to."""
    covariances = draws.dense @ draws.dense.transpose(0, 2, 1) / draws.dense.shape[2]
    dense = np.einsum("dfk,dfk->df", draws.dense_loadings @ covariances, draws.dense_loadings)
    return (draws.loadings**2).sum(axis=2) + dense + 1 / draws.precisions
