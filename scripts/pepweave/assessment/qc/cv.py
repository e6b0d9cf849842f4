"""Coefficients of variation among replicates."""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.assessment.qc.tables import PERCENTILES, measured
from pepweave.matrix import Matrix

_COLUMNS = ["condition", "condition_number", "stage", "samples", "features", *(f"cv_p{p:02d}" for p in PERCENTILES)]


def cv_table(before: Matrix, after: Matrix, *, conditions: pd.DataFrame) -> pd.DataFrame:
    """Percentiles of SD over mean on the linear scale, for features measured at least twice in a condition."""
    rows = []
    kept = conditions[conditions["sample"].isin(after.sample_names)]
    stages = [("before", before.samples, measured(before)), ("after", after.samples, measured(after))]
    for (number, name), members in kept.groupby(["condition_number", "condition"]):
        for stage, sheet, values in stages:
            own = sheet["sample"].isin(members["sample"]).to_numpy()
            if len(cvs := linear_cvs(values.compress(own, axis=1))):
                rows.append(cv_row(name, number, stage, own.sum(), cvs))
    return pd.DataFrame(rows, columns=_COLUMNS)


def cv_row(condition: object, number: object, stage: str, samples: int, cvs: Floats) -> list[object]:
    return [condition, number, stage, samples, len(cvs), *np.percentile(cvs, PERCENTILES)]


def linear_cvs(log2: Floats) -> Floats:
    """SD over mean of the linear values, for each row that has at least two."""
    counts = (~np.isnan(log2)).sum(axis=1)
    linear, counts = log2[counts > 1], counts[counts > 1]  # a copy, which is then changed in place for speed
    gaps = np.isnan(linear)
    linear -= np.fmax.reduce(linear, axis=1, keepdims=True, initial=-np.inf)
    linear[gaps] = 0
    np.exp2(linear, out=linear)
    linear[gaps] = 0
    means = linear.sum(axis=1) / counts
    linear -= means[:, None]
    linear[gaps] = 0
    return np.sqrt(np.einsum("ij,ij->i", linear, linear) / (counts - 1)) / means
