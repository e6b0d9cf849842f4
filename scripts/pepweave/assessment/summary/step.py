"""The summary step: from an analysis's results to its abundances, means and heat map."""

import pandas as pd

from pepweave.assessment.summary.abundances import mean_table
from pepweave.assessment.summary.heatmap import by_time, heatmap_table
from pepweave.assessment.summary.traits import summary_of
from pepweave.matrix import Matrix
from pepweave.typedefs import SampleTimes, Tables


def summary_tables(
    *,
    tested: Matrix,
    listings: Tables,
    kind: str,
    dataset: str,
    series: SampleTimes,
) -> dict[str, pd.DataFrame]:
    """The values that an analysis tested, their means, and the heat map of its hits."""
    abundances = summary_of(kind).abundances(tested, listings, dataset)
    return {
        "abundances": abundances.round(6).reset_index(allow_duplicates=True),
        "means": mean_table(tested),
        "heatmap": heatmap_table(by_time(abundances, series) if series else abundances, listings, kind=kind),
    }
