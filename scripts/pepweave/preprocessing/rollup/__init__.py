"""Summarize the features of each protein into one row."""

from collections.abc import Callable
from typing import Any

from pepweave.matrix import Matrix
from pepweave.preprocessing.rollup import maxlfq, mean, median, median_polish, top3, total, weighted

METHODS: dict[str, Callable[..., Matrix]] = {
    "sum": total.roll_up,
    "mean": mean.roll_up,
    "median": median.roll_up,
    "top3": top3.roll_up,
    "median_polish": median_polish.roll_up,
    "maxlfq": maxlfq.roll_up,
    "weighted": weighted.roll_up,
}


def roll_up(matrix: Matrix, *, method: str, **options: Any) -> Matrix:
    """Summarize the features of each protein into one row.

    Parameters
    ----------
    matrix
        The features' log2 values.
    method
        One of `METHODS`, such as `maxlfq` or `weighted`.
    **options
        The method's options, as in the config.

    Returns
    -------
    A matrix with a row for each distinct `protein` cell, in order of first appearance.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> features = pd.DataFrame({"feature": ["a", "b", "c"], "protein": ["P1", "P1", "P2"]})
    >>> values = np.array([[10.0, 12.0], [12.0, 14.0], [15.0, 17.0]])
    >>> matrix = Matrix.of(values, features, pd.DataFrame({"sample": ["s1", "s2"]}))
    >>> roll_up(matrix, method="mean").values.tolist()
    [[11.0, 13.0], [15.0, 17.0]]
    """
    proteins = METHODS[method](matrix, **options)
    if len(proteins.features) == len(matrix.features):
        return proteins.noting(f"Every protein has one row in this table, so `rollup: {method}` changes no value.")
    return proteins
