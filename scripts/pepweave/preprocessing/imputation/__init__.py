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
    """Impute once. `groups` and `seed` reach the methods that need them, and the others ignore them."""
    parameters = signature(METHODS[method]).parameters
    if "groups" in parameters:
        options["groups"] = groups
    if "rng" in parameters:
        if seed is None:
            raise TypeError(f"the imputation {method} needs a seed")
        options["rng"] = np.random.default_rng(seed)
    return METHODS[method](matrix, **options)
