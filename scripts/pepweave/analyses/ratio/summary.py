"""What the summaries and the gene sets take from the results of a ratio analysis."""

from collections.abc import Iterator, Sequence

import pandas as pd

from pepweave.analyses.ratio.columns import ABOVE, BELOW, conditions_of
from pepweave.analyses.ratio.design import RatioSpec, build_ratio_model
from pepweave.assessment.enrichment.listings import Listing, contrast_listings
from pepweave.assessment.summary.hits import contrast_hits
from pepweave.assessment.summary.traits import Summary
from pepweave.matrix import Matrix


def _contrasts(results: pd.DataFrame, tested: Matrix, model: RatioSpec) -> Iterator[Listing]:
    built = build_ratio_model(tested.samples, **model)
    return contrast_listings(results, tested, built.observations(tested.values), built.model)


def label_signs(columns: pd.DataFrame, sides: Sequence[str] | None) -> pd.Series:
    """By sample, -1 for a ratio that is upside down for a contrast of these two conditions, and otherwise 1.

    Ratios of other conditions are turned to have the later one of the sheet on top, so that swapped runs agree too.
    """
    places = {name: place for place, name in enumerate(conditions_of(columns))}
    if sides:
        places |= {sides[0]: len(places), sides[1]: -1}
    upright = columns[ABOVE].map(places) >= columns[BELOW].map(places)
    return (2 * upright.astype(int) - 1).set_axis(pd.Index(columns["sample"]))


SUMMARY = Summary(contrast_hits, _contrasts, centre_rows=False, signs=label_signs)
