"""What the kinase scores take from a ratio analysis."""

from collections.abc import Iterator

import pandas as pd

from pepweave.analyses.ratio.design import RatioSpec, build_ratio_model
from pepweave.assessment.kinases.changes import Changes, contrast_changes
from pepweave.matrix import Matrix


def signed_changes(results: pd.DataFrame, tested: Matrix, model: RatioSpec) -> Iterator[Changes]:
    built = build_ratio_model(tested.samples, **model)
    return contrast_changes(results, tested, built.observations(tested.values), built.model)
