"""Remove systematic differences between samples."""

from collections.abc import Callable
from typing import Any

from pepweave.matrix import Matrix
from pepweave.preprocessing.assumptions.advice import check_levelling
from pepweave.preprocessing.normalization import (
    loess,
    median,
    mode,
    none,
    quantile,
    reference_channel,
    regression,
    standards,
)
from pepweave.typedefs import Comparing

METHODS: dict[str, Callable[..., Matrix]] = {
    "none": none.normalize,
    "median": median.normalize,
    "mode": mode.normalize,
    "quantile": quantile.normalize,
    "loess": loess.normalize,
    "standards": standards.normalize,
    "reference_channel": reference_channel.normalize,
    "regression": regression.normalize,
}


def normalize(matrix: Matrix, *, method: str, comparing: Comparing | None = None, **options: Any) -> Matrix:
    """Remove systematic differences between the samples.

    Parameters
    ----------
    matrix
        The log2 values.
    method
        One of `METHODS`, such as `median` or `mode`.
    comparing
        What the analysis compares. If given, the result has a warning where real changes may have been removed.
    **options
        The method's options, as in the config.

    Returns
    -------
    The normalized matrix.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> features = pd.DataFrame({"feature": ["a", "b", "c"], "protein": ["P1", "P1", "P2"]})
    >>> values = np.array([[10.0, 12.0], [11.0, 13.0], [15.0, 17.0]])
    >>> matrix = Matrix.of(values, features, pd.DataFrame({"sample": ["s1", "s2"]}))
    >>> normalize(matrix, method="median").values.tolist()
    [[11.0, 11.0], [12.0, 12.0], [16.0, 16.0]]
    """
    normalized = METHODS[method](matrix, **options)
    if comparing is None:
        return normalized
    if method != "reference_channel":
        return check_levelling(matrix, normalized, comparing)
    bridged = reference_channel.normalize(matrix, **options | {"centre": "none"})  # the references assume nothing
    return check_levelling(
        bridged, normalized, comparing, instead="`normalization: {method: reference_channel, centre: none}`"
    )
