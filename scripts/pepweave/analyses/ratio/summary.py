"""What the summaries and the gene sets take from the results of a ratio analysis."""

from collections.abc import Iterator

import pandas as pd

from pepweave.analyses.ratio.design import RatioSpec, build_ratio_model
from pepweave.assessment.enrichment.listings import Listing, contrast_listings
from pepweave.assessment.summary.hits import contrast_hits
from pepweave.assessment.summary.traits import Summary
from pepweave.matrix import Matrix


def _contrasts(results: pd.DataFrame, tested: Matrix, model: RatioSpec) -> Iterator[Listing]:
    built = build_ratio_model(tested.samples, **model)
    return contrast_listings(results, tested, built.observations(tested.values), built.model)


SUMMARY = Summary(contrast_hits, _contrasts, centre_rows=False)
