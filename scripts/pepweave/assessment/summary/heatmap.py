"""The strongest hits of each contrast, test or screen, in the order of a clustered heat map."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.assessment.qc.pairwise import mean_squared_differences
from pepweave.assessment.summary import MOST_PLOTTED
from pepweave.assessment.summary.traits import summary_of
from pepweave.models.design.series import Series
from pepweave.protein_names import shown_names
from pepweave.typedefs import SampleTimes, Tables

MOST_VIEWS, MOST_ROWS = MOST_PLOTTED, 50
COLUMNS = ["view", "id", "name", "sample", "value"]


def heatmap_table(
    abundances: pd.DataFrame,
    tables: Tables,
    *,
    kind: str,
    most_views: int = MOST_VIEWS,
    signs: Callable[[str], pd.Series] | None = None,
) -> pd.DataFrame:
    """A row for each view, hit and sample, in the order in which they are drawn.

    `signs` gives for a view, by sample, -1 where the values are to be turned round.
    """
    names = abundances.index.to_frame(index=False).drop_duplicates("id").reset_index().set_index("id")
    traits, parts = summary_of(kind), []
    for _, (view, ids) in zip(range(most_views), traits.hits(tables), strict=False):
        hits = names.loc[ids[ids.isin(names.index)].head(MOST_ROWS)]
        if len(hits) < 2:
            continue
        values = abundances.iloc[hits["index"]]
        values = values * signs(view)[values.columns] if signs else values
        values = values.sub(values.mean(axis=1), axis=0) if traits.centre_rows else values
        labels = shown_names(hits.index.to_series(), hits["gene"], hits["protein"])
        values = values.set_axis(pd.MultiIndex.from_arrays([hits.index, labels], names=["id", "name"]))
        columns = _clustered(values.to_numpy()) if traits.cluster_samples else slice(None)
        ordered = values.iloc[_clustered(values.to_numpy().T), columns].rename_axis(columns="sample")
        parts.append(ordered.stack().reset_index(name="value").assign(view=view))
    return pd.concat(parts)[COLUMNS] if parts else pd.DataFrame(columns=COLUMNS)


def by_time(abundances: pd.DataFrame, series: SampleTimes) -> pd.DataFrame:
    """The samples by group, time and replicate, however the sheet lists them."""
    course = Series.of(list(abundances.columns), series)
    return abundances.iloc[:, np.lexsort((course.replicates, course.times, course.groups))]


def _clustered(values: Floats) -> Ints:
    """The columns' order by average linkage, on the cells that each pair shares."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    distances = np.sqrt(np.maximum(mean_squared_differences(values), 0))
    distances = np.nan_to_num(distances, nan=np.nan_to_num(distances).max())
    return leaves_list(linkage(distances[np.triu_indices(len(distances), 1)], "average"))
