"""The fit step of a pull-down."""

from typing import Unpack

from pepweave.matrix import Matrix
from pepweave.models.design.model import ModelSpec, build_model
from pepweave.models.fit import Fit, fit_contrasts
from pepweave.preprocessing.counts import holds_spectral_counts
from pepweave.preprocessing.filtering.variation import check_still_varies
from pepweave.preprocessing.rollup import roll_up
from pepweave.typedefs import Choice


def fit_baits(
    matrix: Matrix,
    *,
    features: Matrix | None = None,
    untouched: Matrix | None = None,
    model: ModelSpec,
    by_protein: bool,
    **statistics: Unpack[Choice],
) -> Fit:
    """Test each bait against each control.

    `features` are what `matrix` was rolled up from. If the values are given `untouched` by normalization and
    imputation too, and are spectral counts, those are tested with the model for counts.
    """
    if untouched is not None and holds_spectral_counts(untouched):
        counts = untouched.noting(
            "The values are spectral counts, so the pull-down chose `statistics: counts`, which takes them as they are."
        )
        matrix = roll_up(counts, method="sum") if by_protein else counts
        features, statistics = counts, {"method": "counts"}
    check_still_varies(matrix if features is None else features)
    return fit_contrasts(matrix, build_model(matrix.samples, **model), features=features, **statistics)
