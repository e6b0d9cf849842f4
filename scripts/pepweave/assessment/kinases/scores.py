"""Each enzyme's score and p-value, from one vector of changes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.special import ndtr, ndtri, stdtr

from pepweave.arrays import Floats, Ints, divide
from pepweave.assessment.enrichment.residuals import Residuals
from pepweave.assessment.kinases.matching import Matches
from pepweave.io.readers.enzyme_sites import PHOSPHATASE
from pepweave.models.corrections import adjust
from pepweave.models.linear.prior import fit_prior, moderate

COLUMNS = ("kinase", "score", "p_value", "q_value", "n_sites", "n_proteins", "mean_log2_fc", "inflation", "enzyme")
_FEWEST_FOR_PRIOR = 10  # enzymes


def score_kinases(
    changes: Floats, matches: Matches, strata: Sequence[Residuals] = (), *, min_sites: int = 5
) -> pd.DataFrame:
    """Test whether each enzyme's sites changed more, or less, than the other sites.

    Parameters
    ----------
    changes
        A log2 fold change for each feature that `matches` was made from, or NaN.
    matches
        The result of `match_sites`.
    strata
        The features' residuals. With them the p-values allow for sites that vary together between replicates.
    min_sites
        The fewest measured sites of an enzyme that is scored.

    Returns
    -------
    A row for each enzyme, the smallest p-values first. A positive `score` means more activity.
    """
    places = matches.places.assign(change=np.asarray(changes, dtype=float)[matches.places["row"]])
    places = places[places["change"].notna()].drop_duplicates(["row", "site"])
    sites = _sites(places)
    members = matches.pairs.join(sites, on="site", how="inner")
    counts = members.groupby("enzyme")["site"].transform("size")
    members = members[(counts >= min_sites) & (counts < len(sites))]
    if members.empty or sites["change"].nunique() < 2:
        return pd.DataFrame(columns=COLUMNS)
    # Sites that were measured together share one vote.
    members = members.assign(weight=1 / members.groupby(["enzyme", "bundle"])["site"].transform("size"))
    table = _scores(members, sites)
    size = table["score"].abs().to_numpy()
    p_value, inflation = 2 * ndtr(-size), np.ones(len(table))
    for residuals in strata:
        factor, df = _inflation(members, places, sites, residuals)
        p_value = np.fmax(p_value, 2 * stdtr(df, -size / np.sqrt(factor)))
        inflation = np.fmax(inflation, factor)
    table = table.assign(p_value=p_value, q_value=adjust(p_value, "bh"), inflation=inflation)
    order = np.log(p_value + 1e-320).astype(np.float32)  # so that rounding does not decide between ties
    return table.iloc[np.argsort(order, kind="stable")].reset_index(names="kinase")[list(COLUMNS)]


def _sites(places: pd.DataFrame) -> pd.DataFrame:
    """By site: the mean `change` of its forms, that as a `normal` score, its `bundle`, and its protein as `owner`.

    Ranks keep one wild site from making a kinase, and need no more of a bound than that it is large.
    """
    sites = places.groupby("site").agg(change=("change", "mean"), owner=("owner", "first"))
    normal = ndtri(sites["change"].rank() / (len(sites) + 1))
    sites = sites.assign(normal=(normal - normal.mean()) / normal.std(ddof=0), bundle=_bundles(places, sites.index))
    return sites.assign(owner=sites.groupby("bundle")["owner"].transform("min"))


def _bundles(places: pd.DataFrame, sites: pd.Index) -> Ints:
    """Sites that share a measurement: on one feature, or as engines list it, with the same change in one protein."""
    if places.empty:
        return np.zeros(0, dtype=int)
    rows = places.drop_duplicates("row").set_index("row")
    measurement = rows.groupby(["owner", "change"]).ngroup()[places["row"]]
    links = csr_array((np.ones(len(places)), (sites.get_indexer(pd.Index(places["site"])), measurement)))
    return connected_components(links @ links.T, directed=False)[1]


def _within_proteins(sites: pd.DataFrame) -> float:
    """The correlation of two bundles of one protein. A protein weighs by its bundles, and not by their pairs."""
    bundles = sites.groupby(["owner", "bundle"])["normal"].mean()
    proteins = pd.DataFrame({"count": 1, "sum": bundles, "squares": bundles**2}).groupby("owner").sum()
    products = ((proteins["sum"] ** 2 - proteins["squares"]) / proteins["count"]).sum()
    return float(np.clip(products / max((proteins["count"] - 1).sum(), 1), 0, 1))


def _scores(members: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """The sum of each enzyme's normal scores, over its standard deviation among as many sites on as many proteins."""
    table = members.groupby("enzyme").agg(
        n_sites=("site", "size"),
        n_proteins=("owner", "nunique"),
        mean_log2_fc=("change", "mean"),
        enzyme=("kind", "first"),
    )
    votes = members.groupby(["enzyme", "owner"])["weight"].sum()
    correlation = _within_proteins(sites)
    variance = ((1 - correlation) * votes + correlation * votes**2).groupby("enzyme").sum()
    total = (members["weight"] * members["normal"]).groupby(members["enzyme"]).sum()
    return table.assign(score=np.where(table["enzyme"] == PHOSPHATASE, -1, 1) * total / np.sqrt(variance))


def _inflation(
    members: pd.DataFrame, places: pd.DataFrame, sites: pd.DataFrame, residuals: Residuals
) -> tuple[Floats, Floats]:
    """By what factor each sum varies more between replicates than independent proteins would, with its df.

    Few replicates measure that poorly, so the enzymes share what they show. What one shows beyond that stays its own.
    """
    forms = 1 / places.groupby("site")["row"].transform("size")
    at = sites.index.get_indexer(pd.Index(places["site"]))
    means = csr_array((forms, (at, places["row"])), shape=(len(sites), len(residuals.df)))
    unit, df = means @ residuals.unit, means @ residuals.df
    seen = unit != 0
    unit -= seen * np.nan_to_num(divide(unit.sum(axis=0), seen.sum(axis=0)))  # what all sites share moves no rank
    own, proteins = sites.index.get_indexer(pd.Index(members["site"])), members.groupby(["enzyme", "owner"])
    by_protein = csr_array((members["weight"], (proteins.ngroup(), own)), shape=(proteins.ngroups, len(sites))) @ unit
    sums = pd.DataFrame(by_protein, index=proteins.size().index)
    together, apart = sums.groupby("enzyme").sum() ** 2, (sums**2).groupby("enzyme").sum()
    factor = divide(together.to_numpy().sum(axis=1), apart.to_numpy().sum(axis=1))
    own_df = pd.Series(df[own]).where(df[own] > 0).groupby(members["enzyme"].to_numpy()).mean().to_numpy()
    usable = np.isfinite(factor * own_df) & (factor > 0)
    shared, shared_df = np.ones(len(factor)), np.full(len(factor), np.inf)
    if usable.sum() >= _FEWEST_FOR_PRIOR:
        prior = fit_prior(factor[usable], own_df[usable])
        shared[usable], shared_df[usable] = moderate(factor[usable], own_df[usable], prior)
    excess = np.maximum(factor - shared, 0)
    doubt = shared**2 / shared_df + excess**2 / own_df  # Satterthwaite
    return shared + excess, (shared + excess) ** 2 / np.maximum(doubt, 1e-9)
