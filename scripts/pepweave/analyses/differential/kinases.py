"""What the kinase scores take from a differential analysis."""

from collections.abc import Iterator

import pandas as pd

from pepweave.assessment.kinases.changes import Changes, contrast_changes
from pepweave.matrix import Matrix
from pepweave.models.design.model import ModelSpec, build_model


def signed_changes(results: pd.DataFrame, tested: Matrix, model: ModelSpec) -> Iterator[Changes]:
    return contrast_changes(results, tested, tested.values, build_model(tested.samples, **model))
