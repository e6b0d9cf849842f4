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
    """Build a differential analysis's model and test its contrasts, once or over several imputations.

    Parameters
    ----------
    matrix
        The log2 values to test. With `repeated`, the features before imputation and roll-up.
    features
        The matrix that `matrix` was rolled up from, for the tests that look at it.
    model
        The design and contrasts, as `resolve_model` gives them.
    repeated
        The settings of a multiple imputation, if there is one.
    **statistics
        The test's `method` and its options.

    Returns
    -------
    A fit whose `table` has a row for each contrast and tested row, for `call`.

    Examples
    --------
    >>> import numpy as np
    >>> from pepweave.simulate.label_free import simulate_study
    >>> matrix = simulate_study(np.random.default_rng(1), proteins=50).matrix
    >>> contrast = {"parts": {"condition": {"treated": 1, "control": -1}}, "within": {}}
    >>> model = {"terms": [["condition"]], "numeric": [], "contrasts": {"treatment": contrast}, "block": None}
    >>> len(fit_step(matrix, model=model, method="moderated_t").table) == len(matrix.features)
    True
    """
    check_still_varies(matrix if features is None else features)
    built = build_model(matrix.samples, **model)
    if repeated:
        return fit_imputations(matrix, built, statistics=statistics, **repeated)
    return fit_contrasts(matrix, built, features=features, **statistics)
