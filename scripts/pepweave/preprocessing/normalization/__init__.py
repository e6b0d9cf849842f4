"""Remove systematic differences between samples."""

from collections.abc import Callable
from typing import Any

from pepweave.matrix import Matrix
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


def normalize(matrix: Matrix, *, method: str, **options: Any) -> Matrix:
    return METHODS[method](matrix, **options)
