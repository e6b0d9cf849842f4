"""The values that an analysis's results are about: a row for each `id` and a column for each sample."""

import numpy as np
import pandas as pd

from pepweave.arrays import mean_observed
from pepweave.assessment.qc.tables import log2_abundances, measured
from pepweave.matrix import COMPARISON, Matrix

NAMING = ["id", "protein", "gene"]


def abundance_table(tested: Matrix, *, by_protein: bool = False) -> pd.DataFrame:
    """Make `abundances.tsv`.

    Indexed by `NAMING`. A value with no measurement behind it stays empty, since a table cannot mark it.
    """
    index = pd.MultiIndex.from_frame(tested.features[["feature", "protein", "gene"]], names=NAMING)
    table = pd.DataFrame(tested.values if by_protein else measured(tested), index, tested.sample_names)
    if not by_protein:
        return table
    genes = tested.features.replace({"gene": {"": None}}).groupby("protein")["gene"].first().fillna("")
    means = table.groupby(tested.features["protein"].to_numpy()).mean()
    return means.set_axis(pd.MultiIndex.from_arrays([means.index, means.index, genes[means.index]], names=NAMING))


def mean_table(tested: Matrix) -> pd.DataFrame:
    """Each row's mean abundance, the x axis of an MA plot. Ratios alone have none."""
    is_ratio = COMPARISON in tested.samples
    means = mean_observed(measured(log2_abundances(tested) if is_ratio else tested))
    return pd.DataFrame({"id": tested.features["feature"], "mean_log2": means})[~np.isnan(means)].drop_duplicates("id")
