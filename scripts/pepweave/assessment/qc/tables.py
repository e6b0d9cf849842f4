"""An analysis's quality-control tables. Imputed cells count as gaps in all of them."""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, divide, mean_observed
from pepweave.assessment.qc.pairwise import correlations
from pepweave.assessment.qc.pca import principal_components
from pepweave.assessment.summary.nouns import kind_of_features
from pepweave.matrix import ABUNDANCE, Matrix

PERCENTILES = (5, 25, 50, 75, 95)


def measured(matrix: Matrix) -> Floats:
    """The values, with NaN in the imputed cells."""
    imputed = ~matrix.observed & ~np.isnan(matrix.values)
    return np.where(imputed, np.nan, matrix.values) if imputed.any() else matrix.values


def sample_table(before: Matrix, after: Matrix, tested: Matrix, *, conditions: pd.DataFrame) -> pd.DataFrame:
    """For each sample: its condition, counts, and the percentiles of its values before and after normalization."""
    names = pd.Index(after.sample_names, name="sample")
    seen = after.observed.sum(axis=0)
    table = conditions.set_index("sample").loc[names]
    table["features_seen"] = seen
    table["gaps"] = len(after.features) - seen
    table["gap_share"] = divide(len(after.features) - seen, len(after.features))
    table["tested_seen"] = pd.Series(tested.observed.sum(axis=0), index=tested.sample_names, dtype="Int64")
    table = table.join(_percentiles(before, "before")).join(_percentiles(after, "after"))
    return table.assign(feature_kind=kind_of_features(after.features)).reset_index()


def pca_table(tested: Matrix, *, conditions: pd.DataFrame) -> pd.DataFrame:
    """A row for each component and sample. `variance_explained` is the component's share, from 0 to 1."""
    scores, shares = principal_components(measured(tested))
    labels = conditions.set_index("sample").loc[tested.sample_names, "condition"]
    return score_table(tested.sample_names, labels.tolist(), scores, shares)


def score_table(names: list[str], conditions: list[str], scores: Floats, shares: Floats) -> pd.DataFrame:
    samples, components = scores.shape
    return pd.DataFrame(
        {
            "sample": names * components,
            "condition": conditions * components,
            "component": np.repeat(np.arange(1, components + 1), samples),
            "score": scores.T.ravel(),
            "variance_explained": np.repeat(shares, samples),
        }
    )


def correlation_table(tested: Matrix) -> pd.DataFrame:
    """A row for each ordered pair of samples, with the number of rows that both hold."""
    correlation, shared = correlations(measured(tested))
    pairs = pd.MultiIndex.from_product([tested.sample_names] * 2, names=["sample", "other"])
    return pd.DataFrame({"correlation": correlation.ravel(), "shared": shared.ravel()}, index=pairs).reset_index()


def gap_table(matrix: Matrix, *, bins: int = 20) -> pd.DataFrame:
    """The share of gaps among features of like mean intensity, in bins that hold about as many features each."""
    rows = pd.DataFrame({"level": mean_observed(measured(matrix)), "gaps": 1 - matrix.observed.mean(axis=1)}).dropna()
    bin_number = (rows["level"].rank(method="min") - 1) * bins // len(rows)  # equal means share a bin
    table = rows.groupby(bin_number).agg(
        mean_log2=("level", "mean"),
        lowest_log2=("level", "min"),
        highest_log2=("level", "max"),
        features=("level", "size"),
        gap_share=("gaps", "mean"),
    )
    return table.reset_index(drop=True)


def log2_abundances(ratios: Matrix) -> Matrix:
    """The abundances that stand in for intensities in a ratio matrix. An export of ratios alone has none."""
    abundance = ratios.layers.get(ABUNDANCE, np.full(ratios.values.shape, np.nan))
    return ratios.with_values(abundance * np.log2(10))


def _percentiles(matrix: Matrix, stage: str) -> pd.DataFrame:
    columns = (values[seen] for values, seen in zip(matrix.values.T, matrix.observed.T, strict=True))
    rows = [np.percentile(each, PERCENTILES) if len(each) else np.full(len(PERCENTILES), np.nan) for each in columns]
    return pd.DataFrame(rows, index=matrix.sample_names, columns=[f"{stage}_p{each:02d}" for each in PERCENTILES])
