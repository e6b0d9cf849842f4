"""The results of each kind of analysis, as lists in which a protein stands once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pepweave.design.model import build_model
from pepweave.enrichment.residuals import Residuals, residuals_by_contrast
from pepweave.matrix import Matrix
from pepweave.ratio.design import build_ratio_model

_ASSOCIATED = 0.05  # the q-value up to which a metaprotein is a hit


@dataclass(frozen=True)
class Listing:
    """The background of one contrast, test or screen."""

    name: str
    proteins: pd.DataFrame  # `protein` and `hit`; `sign` if changes have a direction; `score` if they can be ranked
    residuals: Sequence[Residuals] = ()  # in the order of `proteins`
    unranked: str = ""  # why there is no rank test


def listings(results: pd.DataFrame, tested: Matrix, *, kind: str, model: Mapping[str, Any] | None) -> list[Listing]:
    """`results` is the analysis's main table, `tested` the matrix behind it, and `model` the settings of its design."""
    if kind == "similarity":
        return list(_screens(results))
    if kind == "metaprotein":
        return [_associations(results)]
    if kind == "timecourse":
        return list(_courses(results, tested))
    assert model is not None
    if kind == "ratio":
        built = build_ratio_model(tested.samples, **model)
        strata = residuals_by_contrast(built.observations(tested.values), built.model)
    else:
        strata = residuals_by_contrast(tested.values, build_model(tested.samples, **model))
    preference = _preference(tested)
    return [
        _contrast(str(name), _one_each(rows[rows["p_value"].notna() | rows["log2_fc"].notna()], preference), strata)
        for name, rows in results.groupby("contrast", sort=False)
    ]


def _preference(tested: Matrix) -> pd.DataFrame:
    """The most often observed rows first. To go by p-value, or even by intensity, would favour many features."""
    rows = tested.features[["feature", "protein"]].rename(columns={"feature": "id"})
    rows = rows.assign(row=np.arange(len(rows)), seen=tested.observed.sum(axis=1))
    return rows.sort_values(["protein", "seen", "id"], ascending=[True, False, True])


def _one_each(rows: pd.DataFrame, preference: pd.DataFrame) -> pd.DataFrame:
    chosen = preference.merge(rows[rows["protein"] != ""], on=["id", "protein"]).drop_duplicates("protein")
    return chosen.assign(hit=chosen["significant"].eq(True))


def _contrast(name: str, rows: pd.DataFrame, strata: Mapping[str, Sequence[Residuals]]) -> Listing:
    if rows["log2_fc"].isna().all():
        return Listing(name, rows, unranked="an F-test has no direction to rank by")
    rows = rows.assign(sign=np.sign(rows["log2_fc"]))
    if rows["p_value"].isna().any():
        return Listing(name, rows, unranked="fold changes alone have no test statistic to rank by")
    # P-values, unlike t, can be compared between rows whose gaps leave them different degrees of freedom.
    score = -rows["sign"].fillna(0) * np.log(rows["p_value"] + 1e-320)
    return Listing(name, rows.assign(score=score), [each.take(rows["row"].to_numpy()) for each in strata[name]])


def _courses(results: pd.DataFrame, tested: Matrix) -> Iterator[Listing]:
    preference = _preference(tested)
    for name, rows in results.groupby("test", sort=False):
        proteins = _one_each(rows[rows["p_value"].notna()], preference)
        yield Listing(str(name), proteins, unranked="a change over time has no one direction to rank by")


def _screens(results: pd.DataFrame) -> Iterator[Listing]:
    """A reference has rank 0 and is on its own shortlist by choice, so it is left out."""
    for name, rows in results.groupby("reference", sort=False):
        ranked = rows[rows["rank"] > 0].sort_values("protein").drop_duplicates("protein")
        proteins = ranked.assign(hit=ranked["shortlisted"].eq(True))
        yield Listing(str(name), proteins, unranked="a screen has no residuals to estimate the correlation from")


def _associations(results: pd.DataFrame) -> Listing:
    """A metaprotein stands for the protein that most of its features come from; of several, the largest does."""
    rows = results.assign(protein=results["main_protein"], hit=results["q_value"] <= _ASSOCIATED)
    rows = rows[rows["q_value"].notna() & (rows["protein"] != "")]
    rows = rows.sort_values(["protein", "size", "metaprotein"], ascending=[True, False, True])
    reason = "metaproteins' scores come from one joint fit, which leaves no residuals for their correlation"
    return Listing("association", rows.drop_duplicates("protein"), unranked=reason)
