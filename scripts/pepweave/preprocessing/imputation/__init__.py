"""Fill the gaps. A filled cell stays marked as not observed."""

from collections.abc import Callable, Sequence
from inspect import signature
from typing import Any

import numpy as np

from pepweave.matrix import Matrix
from pepweave.preprocessing.imputation import downshift, knn, minimum, none, normal, random_forest, temporal
from pepweave.preprocessing.imputation.gaps import GapModel

METHODS: dict[str, Callable[..., Matrix]] = {
    "none": none.impute,
    "normal": normal.impute,
    "downshift": downshift.impute,
    "min": minimum.impute,
    "knn": knn.impute,
    "random_forest": random_forest.impute,
    "temporal": temporal.impute,
}

# The methods that draw from a distribution, and so allow multiple imputation.
GAP_MODELS: dict[str, Callable[..., GapModel]] = {
    "normal": normal.gap_model,
    "downshift": downshift.gap_model,
}


def impute(
    matrix: Matrix, *, method: str, groups: Sequence[str] = (), seed: int | None = None, **options: Any
) -> Matrix:
    """Fill the gaps of a matrix, once.

    Parameters
    ----------
    matrix
        The log2 values, with NaN in the gaps.
    method
        One of `METHODS`, such as `knn` or `downshift`.
    groups
        The sheet's columns whose combinations are the conditions. Methods that do not need them ignore them.
    seed
        Required by the methods that draw at random, and ignored by the others.
    **options
        The method's options, as in the config.

    Returns
    -------
    The filled matrix, in which `observed` is still false for the filled cells.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> features = pd.DataFrame({"feature": ["a", "b", "c"], "protein": ["P1", "P1", "P2"]})
    >>> values = np.array([[10.0, 10.0], [11.0, np.nan], [15.0, 17.0]])
    >>> matrix = Matrix.of(values, features, pd.DataFrame({"sample": ["s1", "s2"]}))
    >>> filled = impute(matrix, method="min")
    >>> filled.values[1].tolist(), filled.observed[1].tolist()
    ([11.0, 10.0], [True, False])
    """
    parameters = signature(METHODS[method]).parameters
    if "groups" in parameters:
        options["groups"] = groups
    if "rng" in parameters:
        if seed is None:
            raise TypeError(f"the imputation {method} needs a seed")
        options["rng"] = np.random.default_rng(seed)
    return METHODS[method](matrix, **options)
