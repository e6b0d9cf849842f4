"""What the summaries and the gene sets take from the results of a time course."""

from collections.abc import Iterator

import pandas as pd

from pepweave.assessment.enrichment.listings import Listing, one_row_each, preferred_rows
from pepweave.assessment.summary.traits import Summary
from pepweave.matrix import Matrix
from pepweave.typedefs import Tables


def _courses(results: pd.DataFrame, tested: Matrix, model: None) -> Iterator[Listing]:
    preference = preferred_rows(tested)
    for name, rows in results.groupby("test", sort=False):
        proteins = one_row_each(rows[rows["p_value"].notna()], preference)
        yield Listing(str(name), proteins, unranked="a change over time has no one direction to rank by")


def _hits(tables: Tables) -> Iterator[tuple[str, pd.Series]]:
    for name, rows in tables["timecourse"].groupby("test", sort=False):
        yield str(name), rows.loc[rows["significant"].eq(True), "id"]


SUMMARY = Summary(_hits, _courses, view_column="test", cluster_samples=False)
