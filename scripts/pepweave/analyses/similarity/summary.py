"""What the summaries and the gene sets take from the results of a screen."""

from collections.abc import Iterator

import pandas as pd

from pepweave.assessment.enrichment.listings import Listing
from pepweave.assessment.summary.abundances import abundance_table
from pepweave.assessment.summary.traits import Summary
from pepweave.matrix import Matrix
from pepweave.typedefs import Tables


def _screens(results: pd.DataFrame, tested: Matrix, model: None) -> Iterator[Listing]:
    """List each screen's proteins for the gene sets.

    A reference is on its own shortlist by choice, so it is left out.
    """
    for name, rows in results.groupby("reference", sort=False):
        ranked = rows[rows["rank"] > 0].sort_values("protein").drop_duplicates("protein")
        proteins = ranked.assign(hit=ranked["shortlisted"].eq(True))
        yield Listing(str(name), proteins, unranked="a screen has no residuals to estimate the correlation from")


def _hits(tables: Tables) -> Iterator[tuple[str, pd.Series]]:
    for name, rows in tables["similarity"].groupby("reference", sort=False):
        yield str(name), rows.loc[rows["shortlisted"], "protein"]


def _mean_shares(tested: Matrix, tables: Tables, dataset: str) -> pd.DataFrame:
    return abundance_table(tested, by_protein=True)


SUMMARY = Summary(_hits, _screens, _mean_shares, view_column="reference", id_column="protein", cluster_samples=False)
