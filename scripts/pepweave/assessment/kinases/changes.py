"""What a type of analysis hands over for its kinases to be scored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from pepweave.arrays import Floats
from pepweave.assessment.enrichment.residuals import Residuals, residuals_by_contrast
from pepweave.matrix import Matrix
from pepweave.models.design.model import Model


@dataclass(frozen=True)
class Changes:
    """One contrast, with a row for each feature of the tested matrix."""

    name: str
    log2_fc: Floats
    strata: Sequence[Residuals]


def contrast_changes(results: pd.DataFrame, tested: Matrix, values: Floats, model: Model) -> Iterator[Changes]:
    """The contrasts of `differential.tsv`. `values` are what `model` was fitted to."""
    strata = residuals_by_contrast(values, model)
    for name, rows in results.groupby("contrast", sort=False):
        # Slopes and crossed random terms give no strata, so all that the fixed terms leave stands in.
        yield Changes(str(name), by_feature(rows, tested), strata[str(name)] or [Residuals.of(values, model.design)])


def by_feature(rows: pd.DataFrame, tested: Matrix) -> Floats:
    features = tested.features[["feature", "protein"]].rename(columns={"feature": "id"})
    return features.merge(rows[["id", "protein", "log2_fc"]], how="left")["log2_fc"].to_numpy(float)
