"""A call's keywords as the keys of a config."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pepweave.errors import InputError
from pepweave.io.tables.memory import as_text
from pepweave.plan.config.source import KeyPath, Scalar, Source


class Call(Source):
    """Places an error at a keyword, since the caller wrote no `datasets` or `analyses` above it."""

    def locate(self, path: KeyPath) -> tuple[str, str]:
        return super().locate(path[2:] if path[:1] in (("datasets",), ("analyses",)) else path)


def as_config(keys: Mapping[str, Any], source: Source) -> dict[str, Any]:
    for key, value in keys.items():
        if isinstance(value, pd.DataFrame):
            problem = "this takes no DataFrame. Give the path of a file, or a list where names are wanted."
            raise InputError(problem, file=source.file, place=key)
    return {key: _as_yaml_gives(value) for key, value in keys.items()}


def _as_yaml_gives(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _as_yaml_gives(each) for key, each in value.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, Collection) and not isinstance(value, str | bytes):
        return [_as_yaml_gives(each) for each in value]
    # A level such as 1.0 or True must be spelled as it is in a sheet that came as a DataFrame.
    return Scalar(value, as_text(value)) if isinstance(value, bool | float) else value
