"""The saved model as one file. It may be the only copy, so no error here advises deleting it."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pepweave.analyses.metaprotein.outcome import kind_of
from pepweave.analyses.metaprotein.predictor import Predictor
from pepweave.analyses.metaprotein.projection import Parameters
from pepweave.analyses.metaprotein.saved import Model
from pepweave.errors import InputError
from pepweave.io.storage.arrays import read_arrays, write_arrays
from pepweave.io.storage.parquet import FORMAT_VERSION

# Raised when the arrays of `Parameters` or `Predictor` change their meaning. 2 added numeric and survival outcomes;
# any other model is still written as 1, so that older releases can apply it.
MODEL_VERSION = 2
_DETAILS = ("factors", "outcome", "normalization", "gaps", "learnt_from")
_DAMAGED = "this model is damaged, or is no model. Copy the `model.parquet` of the training run again."


def write_model(model: Model, path: str | Path) -> None:
    contents: dict[str, Any] = {"features": model.features, "in_use": model.in_use}
    for part, arrays in (("parameters", model.parameters), ("predictor", model.predictor)):
        contents |= {} if arrays is None else {f"{part}:{name}": array for name, array in vars(arrays).items()}
    details = {name: getattr(model, name) for name in _DETAILS}
    version = 1 if kind_of(model.outcome) == "classes" else MODEL_VERSION
    details |= {"model_version": version, "checksum": _checksum(contents, details)}
    write_arrays(contents, path, kind="model", details=details)


def read_model(path: str | Path) -> Model:
    """Read a saved metaprotein model, and verify its checksum.

    Parameters
    ----------
    path
        The `model.parquet` of a metaprotein analysis.

    Returns
    -------
    The model, for `apply_model`.

    Raises
    ------
    InputError
        For a file that is missing, damaged, no model, or from a newer pepweave.

    Examples
    --------
    >>> read_model("tests/release/7c0b098/stored/model.parquet").gaps
    'low'
    """
    try:
        header = json.loads((pq.read_schema(path).metadata or {}).get(b"pepweave", b"{}"))
    except (OSError, pa.ArrowException, ValueError) as error:
        problem = _DAMAGED if Path(path).exists() else "there is no such file. Check `model`."
        raise InputError(problem, file=path) from error
    if header.get("kind") != "model":
        raise InputError("this is not a pepweave model. Give the `model.parquet` of a metaprotein analysis.", file=path)
    if header.get("model_version", 0) > MODEL_VERSION or header.get("format_version", 0) > FORMAT_VERSION:
        raise InputError("a newer pepweave saved this model. Upgrade pepweave.", file=path)
    try:
        contents, details = read_arrays(path, kind="model")
        whole = details["checksum"] == _checksum(contents, details)
    except (InputError, OSError, pa.ArrowException, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(_DAMAGED, file=path) from error
    if not whole:
        raise InputError(_DAMAGED, file=path)
    predictor = _part(contents, "predictor:")
    return Model(
        parameters=Parameters(**_part(contents, "parameters:")),
        features=contents["features"],
        in_use=contents["in_use"],
        predictor=Predictor(**predictor) if predictor else None,
        **{name: details[name] for name in _DETAILS},
    )


def _part(contents: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    return {name.removeprefix(prefix): array for name, array in contents.items() if name.startswith(prefix)}


def _checksum(contents: Mapping[str, Any], details: Mapping[str, Any]) -> str:
    """Hash a model's contents. Parquet does not notice a changed byte in an array, which would change a prediction."""
    digest = hashlib.sha256(json.dumps([details[name] for name in _DETAILS]).encode())
    for name, content in sorted(contents.items()):
        if isinstance(content, pd.DataFrame):
            cells = content.astype(object).where(content.notna(), None)
            digest.update(json.dumps([list(content), cells.to_numpy().tolist()]).encode())
        else:
            digest.update(f"{name}{content.shape}".encode())
            digest.update(np.asarray(content, dtype=content.dtype.newbyteorder("<")).tobytes())
    return digest.hexdigest()
