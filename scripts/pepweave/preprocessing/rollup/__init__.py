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
    """A row for each distinct `protein` cell, in order of first appearance."""
    return METHODS[method](matrix, **options)
