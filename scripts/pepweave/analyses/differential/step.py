"""The fit step of a differential analysis."""

from typing import Unpack

from pepweave.analyses.differential.multiple_imputation import Imputations, fit_imputations
from pepweave.matrix import Matrix
from pepweave.models.design.model import ModelSpec, build_model
from pepweave.models.fit import Fit, fit_contrasts
from pepweave.preprocessing.filtering.variation import check_still_varies
from pepweave.typedefs import Choice


def fit_step(
    matrix: Matrix,
    *,
    features: Matrix | None = None,
    model: ModelSpec,
    repeated: Imputations | None = None,
    **statistics: Unpack[Choice],
) -> Fit:
    """Build the model and test its contrasts.

    `repeated` holds the settings of a multiple imputation, if there is one.
    """
    check_still_varies(matrix if features is None else features)
    built = build_model(matrix.samples, **model)
    if repeated:
        return fit_imputations(matrix, built, statistics=statistics, **repeated)
    return fit_contrasts(matrix, built, features=features, **statistics)
