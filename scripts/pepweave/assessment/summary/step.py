"""The summary step: from an analysis's results to its abundances, means and heat map."""

from collections.abc import Mapping, Sequence

import pandas as pd

from pepweave.assessment.summary.abundances import mean_table
from pepweave.assessment.summary.heatmap import MOST_VIEWS, by_time, heatmap_table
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
    sides: Mapping[str, Sequence[str] | None] | None = None,
    most_views: int = MOST_VIEWS,
) -> dict[str, pd.DataFrame]:
    """The values that an analysis tested, their means, and the heat map of its hits. `sides` are contrasts' levels."""
    traits, levels = summary_of(kind), sides or {}
    abundances, turn = traits.abundances(tested, listings, dataset), traits.signs
    signs = (lambda view: turn(tested.samples, levels.get(view))) if turn else None
    return {
        "abundances": abundances.round(6).reset_index(allow_duplicates=True),
        "means": mean_table(tested),
        "heatmap": heatmap_table(
            by_time(abundances, series) if series else abundances,
            listings,
            kind=kind,
            most_views=most_views,
            signs=signs,
        ),
    }
