"""What the summaries and the gene sets take from the results of a pull-down."""

from collections.abc import Iterator

import pandas as pd

from pepweave.assessment.enrichment.listings import Listing, contrast_listings
from pepweave.assessment.summary.traits import Summary
from pepweave.matrix import Matrix
from pepweave.models.design.model import ModelSpec, build_model
from pepweave.typedefs import Tables


def _interactors(tables: Tables) -> Iterator[tuple[str, pd.Series]]:
    for bait, rows in tables["interactors"].groupby("bait", sort=False):
        yield str(bait), rows.loc[rows["significant"], "id"]


def _contrasts(results: pd.DataFrame, tested: Matrix, model: ModelSpec) -> Iterator[Listing]:
    return contrast_listings(results, tested, tested.values, build_model(tested.samples, **model))


SUMMARY = Summary(_interactors, _contrasts)
