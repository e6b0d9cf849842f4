"""What the summaries and the gene sets take from the results of a screen."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from pepweave.analyses.similarity.compartments import SURE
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


def _residents(table: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """For each compartment, which rows are assigned to it with a high probability and are no markers."""
    sure = (table["probability"] > SURE) & ~table["is_marker"]
    for name in sorted(table.loc[table["is_marker"], "marker_of"].unique()):
        yield name, sure & (table["compartment"] == name)


def _compartment_lists(results: pd.DataFrame, tested: Matrix, model: None) -> Iterator[Listing]:
    """Markers were chosen for what is known of them, so they are left out."""
    for name, hit in _residents(results):
        proteins = results.assign(hit=hit)[~results["is_marker"]].sort_values("protein")
        yield Listing(name, proteins, unranked="a map has no residuals to estimate the correlation from")


def _compartment_hits(tables: Tables) -> Iterator[tuple[str, pd.Series]]:
    for name, hit in _residents(tables["compartments"]):
        yield name, tables["compartments"].loc[hit, "protein"]


COMPARTMENT_SUMMARY = replace(SUMMARY, hits=_compartment_hits, protein_lists=_compartment_lists, view_column=None)
