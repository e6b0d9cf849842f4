"""The results of each kind of analysis, as lists in which a protein stands once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.arrays import Floats
from pepweave.assessment.enrichment.residuals import Residuals, residuals_by_contrast
from pepweave.matrix import Matrix
from pepweave.models.alternative import as_two_sided
from pepweave.models.design.model import Model

_NO_STRATA = "the correlation between proteins cannot be estimated with random slopes or crossed random terms"


@dataclass(frozen=True)
class Listing:
    """The background of one contrast, test or screen."""

    name: str
    proteins: pd.DataFrame  # `protein` and `hit`; `sign` if changes have a direction; `score` if they can be ranked
    residuals: Sequence[Residuals] = ()  # in the order of `proteins`
    unranked: str = ""  # why there is no rank test


def listings(results: pd.DataFrame, tested: Matrix, *, kind: str, model: Mapping[str, object] | None) -> list[Listing]:
    """Make the lists of proteins to test gene sets on.

    `results` is the analysis's main table, `tested` the matrix behind it, and `model` the settings of its design.
    """
    summary = analysis_type(kind).summary
    return list(summary.load().protein_lists(results, tested, model)) if summary else []


def contrast_listings(results: pd.DataFrame, tested: Matrix, values: Floats, model: Model) -> Iterator[Listing]:
    """Make a list of proteins for each contrast of `differential.tsv`. `values` are what `model` was fitted to."""
    strata, preference = residuals_by_contrast(values, model), preferred_rows(tested)
    for name, rows in as_two_sided(results).groupby("contrast", sort=False):
        with_result = rows[rows["p_value"].notna() | rows["log2_fc"].notna()]
        yield _contrast(str(name), one_row_each(with_result, preference), strata)


def preferred_rows(tested: Matrix) -> pd.DataFrame:
    """Order each protein's rows by how well they stand for it.

    The most often observed rows first. To go by p-value, or even by intensity, would favour many features.
    """
    rows = tested.features[["feature", "protein"]].rename(columns={"feature": "id"})
    rows = rows.assign(row=np.arange(len(rows)), seen=tested.observed.sum(axis=1))
    return rows.sort_values(["protein", "seen", "id"], ascending=[True, False, True])


def one_row_each(rows: pd.DataFrame, preference: pd.DataFrame) -> pd.DataFrame:
    chosen = preference.merge(rows[rows["protein"] != ""], on=["id", "protein"]).drop_duplicates("protein")
    return chosen.assign(hit=chosen["significant"].eq(True))


def _contrast(name: str, rows: pd.DataFrame, strata: Mapping[str, Sequence[Residuals]]) -> Listing:
    if rows["log2_fc"].isna().all():
        return Listing(name, rows, unranked="an F-test has no direction to rank by")
    rows = rows.assign(sign=np.sign(rows["log2_fc"]))
    if rows["p_value"].isna().any():
        return Listing(name, rows, unranked="fold changes alone have no test statistic to rank by")
    if not strata[name]:
        return Listing(name, rows, unranked=_NO_STRATA)
    # P-values, unlike t, can be compared between rows whose gaps leave them different degrees of freedom.
    score = -rows["sign"].fillna(0) * np.log(rows["p_value"] + 1e-320)
    return Listing(name, rows.assign(score=score), [each.take(rows["row"].to_numpy()) for each in strata[name]])
