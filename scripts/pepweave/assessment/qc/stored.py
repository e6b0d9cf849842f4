"""The sample pages' reference as one Parquet file: a row for each feature as read, and the rest in the header."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pepweave.assessment.qc.reference import Reference, Stage
from pepweave.io.storage.parquet import open_stored, write_stored

_KIND = "sample reference"
_STAGES = ("read", "normalized")
_COLUMNS = ("total", "count")
_ARRAYS = ("edges", "typical_histogram")
_NUMBERS = ("features", "typical_seen", "typical_level")


def write_reference(reference: Reference, path: str | Path) -> None:
    normalized_row = np.full(reference.read.features, -1)
    normalized_row[reference.read_rows] = np.arange(len(reference.read_rows))
    columns = {"normalized_row": normalized_row}
    details = {
        "conditions": reference.conditions.to_dict("list"),
        "correlations": reference.correlations.round(6).tolist(),
    }
    for name in _STAGES:
        stage = getattr(reference, name)
        columns |= {f"{name}_{column}": getattr(stage, column) for column in _COLUMNS}
        details[name] = {key: np.asarray(getattr(stage, key)).tolist() for key in _ARRAYS + _NUMBERS}
    write_stored(pa.table(columns), path, kind=_KIND, details=details)


def read_reference(path: str | Path) -> Reference:
    file, details = open_stored(path, kind=_KIND)
    with file:
        table = file.read()
    read, normalized = (_stage(name, table, details[name]) for name in _STAGES)
    normalized_row = table["normalized_row"].to_numpy()
    kept = np.flatnonzero(normalized_row >= 0)
    rows = kept[np.argsort(normalized_row[kept])]
    return Reference(read, normalized, rows, pd.DataFrame(details["conditions"]), np.array(details["correlations"]))


def _stage(name: str, table: pa.Table, details: dict[str, Any]) -> Stage:
    fields = {column: table[f"{name}_{column}"].to_numpy() for column in _COLUMNS}
    fields |= {key: np.array(details[key]) for key in _ARRAYS}
    return Stage(**(details | fields))
