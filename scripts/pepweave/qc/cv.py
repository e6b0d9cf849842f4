"""Coefficients of variation among replicates."""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, mean_observed, variance_observed
from pepweave.matrix import Matrix
from pepweave.qc.tables import PERCENTILES

_COLUMNS = ["condition", "condition_number", "stage", "samples", "features", *(f"cv_p{p:02d}" for p in PERCENTILES)]


def cv_table(before: Matrix, after: Matrix, *, conditions: pd.DataFrame) -> pd.DataFrame:
    """Percentiles of SD over mean on the linear scale, for features measured at least twice in a condition."""
    rows = []
    kept = conditions[conditions["sample"].isin(after.sample_names)]
    for (number, name), members in kept.groupby(["condition_number", "condition"]):
        for stage, matrix in (("before", before), ("after", after)):
            own = matrix.samples["sample"].isin(members["sample"]).to_numpy()
            cvs = _cvs(np.where(matrix.observed[:, own], matrix.values[:, own], np.nan))
            if len(cvs):
                rows.append([name, number, stage, own.sum(), len(cvs), *np.percentile(cvs, PERCENTILES)])
    return pd.DataFrame(rows, columns=_COLUMNS)


def _cvs(values: Floats) -> Floats:
    linear = np.exp2(values - mean_observed(values)[:, None])
    cvs = np.sqrt(variance_observed(linear)) / mean_observed(linear)
    return cvs[~np.isnan(cvs)]
