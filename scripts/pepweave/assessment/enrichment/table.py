"""`enrichment.tsv`: a row for each contrast, test and gene set, and one for each test that was left out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, vstack

from pepweave.arrays import Bools, Ints
from pepweave.assessment.enrichment.listings import Listing
from pepweave.assessment.enrichment.membership import membership
from pepweave.assessment.enrichment.redundancy import groups_of
from pepweave.assessment.enrichment.residuals import FEWEST_DF
from pepweave.assessment.enrichment.set_tests import over_representation, rank_test
from pepweave.io.gene_sets.sets import Sets
from pepweave.io.readers.gene_sets import GeneSet
from pepweave.models.corrections import adjust

COLUMNS = (
    *("contrast", "test", "set", "direction", "size", "hits", "expected", "fold_enrichment", "auc", "correlation"),
    *("df", "p_value", "q_value", "significant", "background", "background_hits", "note", "description", "hit_names"),
    *("collection", "group"),
)
_COUNTS = ("size", "hits", "background", "background_hits", "group")
_GROUPED = 200  # of a test's best sets, and any further ones that are significant
_TEXTS = ("collection", "set", "direction", "note", "description", "hit_names")
_FEW_RESIDUALS = f"the correlation between proteins needs at least {FEWEST_DF} residual degrees of freedom"


@dataclass(frozen=True)
class Matched:
    """A collection set against the data."""

    name: str
    sets: Sets | None = None
    members: csr_array | None = None  # sets x distinct proteins
    absent: str = ""  # why there are none


def enrichment_table(
    listings: Sequence[Listing],
    sets: Sequence[GeneSet],
    features: pd.DataFrame,
    *,
    min_size: int = 5,
    max_size: int = 500,
    alpha: float = 0.05,
) -> pd.DataFrame:
    """Test each list of proteins for each gene set of one collection. `features` give each `protein` its `gene`."""
    proteins, coded = distinct_proteins(features), Sets.of(sets)
    matched = [Matched("", coded, membership(coded, proteins))]
    return table_of(listings, matched, proteins, min_size=min_size, max_size=max_size, alpha=alpha)


def table_of(
    listings: Sequence[Listing],
    collections: Sequence[Matched],
    proteins: pd.DataFrame,
    *,
    min_size: int = 5,
    max_size: int = 500,
    alpha: float = 0.05,
) -> pd.DataFrame:
    """Each collection is corrected on its own, so that adding or lacking one changes no q-value of another."""
    parts = []
    for listing in listings:
        places = pd.Index(proteins["protein"]).get_indexer(pd.Index(listing.proteins["protein"]))
        if (places < 0).any():
            raise ValueError("the results hold proteins that the tested matrix does not")
        common = {"contrast": listing.name, "background": len(places)}
        sets, members, notes = _testable(collections, places, min_size, max_size)
        for test, rows in _tests(listing, members, proteins["name"].to_numpy()[places]) if len(sets) else ():
            told = _grouped(_called(sets.join(rows), alpha), members) if "p_value" in rows else rows
            parts.append(told.assign(test=test, **common))
        parts += [_left_out(note).assign(test="all", collection=name, **common) for name, note in notes]
    table = pd.concat(parts, ignore_index=True).reindex(columns=COLUMNS)
    table = table.astype(dict.fromkeys(_COUNTS, "Int64") | dict.fromkeys(_TEXTS, "string"))
    return table.fillna(dict.fromkeys(_TEXTS, ""))


def _testable(
    collections: Sequence[Matched], places: Ints, min_size: int, max_size: int
) -> tuple[pd.DataFrame, csr_array, list[tuple[str, str]]]:
    """The sets of a fitting size among the proteins at `places`, their members, and why a collection has none."""
    described, blocks, notes = [], [csr_array((0, len(places)))], []
    for each in collections:
        if each.sets is None or each.members is None:
            notes.append((each.name, each.absent))
            continue
        members = each.members[:, places]
        sizes = members.sum(axis=1)
        kept = np.flatnonzero((sizes >= min_size) & (sizes <= min(max_size, len(places) - 1)))
        described += [(each.name, each.sets.names[at], each.sets.descriptions[at], sizes[at]) for at in kept]
        blocks.append(members[kept])
        if not len(kept):
            note = f"no set has {min_size} to {max_size} proteins with a result; the largest has {sizes.max():.0f}"
            notes.append((each.name, note))
    return pd.DataFrame(described, columns=["collection", "set", "description", "size"]), vstack(blocks, "csr"), notes


def distinct_proteins(features: pd.DataFrame) -> pd.DataFrame:
    pairs = features.loc[features["protein"] != "", ["protein", "gene"]].drop_duplicates().sort_values("gene")
    genes = (pairs["gene"] + ";").groupby(pairs["protein"]).sum().str.strip(";")
    proteins = genes.rename("gene").reset_index()
    return proteins.assign(name=proteins["gene"].where(proteins["gene"] != "", proteins["protein"]))


def _tests(listing: Listing, members: csr_array, names: np.ndarray) -> Iterator[tuple[str, pd.DataFrame]]:
    proteins = listing.proteins
    hit = proteins["hit"].to_numpy(bool)
    sides = {"": hit}
    if "sign" in proteins:
        sides |= {"up": hit & (proteins["sign"] > 0).to_numpy(), "down": hit & (proteins["sign"] < 0).to_numpy()}
    found = {side: _found(members, hits, names) for side, hits in sides.items()}
    ranked = _left_out(listing.unranked) if listing.unranked else _ranked(listing, members)
    if "auc" in ranked:
        up = ranked["auc"] > 0.5
        ranked = ranked.join(found["up"].where(up, found["down"], axis=0)).assign(direction=np.where(up, "up", "down"))
    yield "rank", ranked
    for side, hits in sides.items():
        test = f"over_{side or 'all'}"
        if hits.any():
            yield test, over_representation(members, hits).join(found[side]).assign(direction=side)
        else:
            yield test, _left_out("there are no such hits")


def _ranked(listing: Listing, members: csr_array) -> pd.DataFrame:
    """Run the rank test. Of the strata that a contrast compares, the least significant counts."""
    scores = listing.proteins["score"].to_numpy()
    estimates = (residuals.of_sets(members) for residuals in listing.residuals)
    strata = pd.concat(rank_test(members, scores, correlation=mean, df=df) for mean, df in estimates)
    worst = strata.sort_values("p_value", kind="stable", na_position="last")
    worst = worst[~worst.index.duplicated(keep="last")]
    if worst["p_value"].isna().all():
        return _left_out(_FEW_RESIDUALS)
    return worst.sort_index().assign(note=lambda rows: np.where(rows["p_value"].isna(), _FEW_RESIDUALS, ""))


def _found(members: csr_array, hits: Bools, names: np.ndarray) -> pd.DataFrame:
    chosen = np.flatnonzero(hits)
    chosen = chosen[np.argsort(names[chosen], kind="stable")]
    own = members[:, chosen].sorted_indices()
    listed = [", ".join(each) for each in np.split(names[chosen][own.indices], own.indptr[1:-1])]
    return pd.DataFrame({"hits": np.diff(own.indptr), "background_hits": len(chosen), "hit_names": listed})


def _called(rows: pd.DataFrame, alpha: float) -> pd.DataFrame:
    q_value = rows.groupby("collection")["p_value"].transform(lambda own: adjust(own.to_numpy(), "bh"))
    order = np.log(rows["p_value"] + 1e-320).astype(np.float32)  # so that rounding does not decide between ties
    return rows.assign(q_value=q_value, significant=q_value <= alpha, order=order).sort_values(["order", "set"])


def _grouped(rows: pd.DataFrame, members: csr_array) -> pd.DataFrame:
    best = rows[rows["p_value"].notna() & (rows["significant"] | (np.arange(len(rows)) < _GROUPED))]
    groups = groups_of(members[best.index.to_numpy()], pd.factorize(best["direction"])[0])
    return rows.assign(group=pd.Series(groups, best.index))


def _left_out(reason: str) -> pd.DataFrame:
    return pd.DataFrame({"note": [reason], "significant": False})
