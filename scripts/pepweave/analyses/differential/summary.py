"""What the summaries and the gene sets take from the results of a differential analysis."""

from collections.abc import Iterator

import pandas as pd

from pepweave.assessment.enrichment.listings import Listing, contrast_listings
from pepweave.assessment.summary.hits import contrast_hits
from pepweave.assessment.summary.traits import Summary
from pepweave.matrix import Matrix
from pepweave.models.design.model import ModelSpec, build_model


def _contrasts(results: pd.DataFrame, tested: Matrix, model: ModelSpec) -> Iterator[Listing]:
    return contrast_listings(results, tested, tested.values, build_model(tested.samples, **model))


SUMMARY = Summary(contrast_hits, _contrasts)
