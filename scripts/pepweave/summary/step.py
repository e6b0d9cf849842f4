"""The summary step as a whole."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from pepweave.matrix import Matrix
from pepweave.summary.abundances import abundance_table, mean_table, score_table
from pepweave.summary.heatmap import by_time, heatmap_table


def summary_tables(
    *,
    tested: Matrix,
    listings: Mapping[str, pd.DataFrame],
    kind: str,
    dataset: str,
    series: Mapping[str, Sequence[Any]],
) -> dict[str, pd.DataFrame]:
    """The values that an analysis tested, their means, and the heat map of its hits."""
    if kind == "metaprotein":
        abundances = score_table(listings["scores"], listings["metaproteins"], dataset=dataset)
    else:
        abundances = abundance_table(tested, by_protein=kind == "similarity")
    return {
        "abundances": abundances.round(6).reset_index(allow_duplicates=True),
        "means": mean_table(tested),
        "heatmap": heatmap_table(by_time(abundances, series) if series else abundances, listings, kind=kind),
    }
