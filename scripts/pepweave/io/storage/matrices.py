"""A matrix as one Parquet file: the feature columns, then `log2:<sample>` and any other layer for each sample."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from pepweave.io.storage.parquet import open_stored, write_stored
from pepweave.matrix import Matrix, Message, Removal

_TILE = 2048  # rows; copied tile by tile, a matrix changes between rows and columns within the processor's cache


def write_matrix(matrix: Matrix, path: str | Path) -> None:
    """Store a matrix, with its layers, removals and messages, as one Parquet file.

    Parameters
    ----------
    matrix
        The matrix to store.
    path
        The file, which gets this name only once it is whole.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> features = pd.DataFrame({"feature": ["a"], "protein": ["P1"]})
    >>> matrix = Matrix.of(np.array([[20.0, 21.0]]), features, pd.DataFrame({"sample": ["s1", "s2"]}))
    >>> with TemporaryDirectory() as folder:
    ...     write_matrix(matrix, f"{folder}/matrix.parquet")
    ...     pd.read_parquet(f"{folder}/matrix.parquet").columns.tolist()
    ['feature', 'protein', 'gene', 'log2:s1', 'log2:s2']
    """
    layers: dict[str, np.ndarray] = {"log2": matrix.values, **matrix.layers}
    if (matrix.observed == np.isnan(matrix.values)).any():
        layers["observed"] = matrix.observed
    features = pa.Table.from_pandas(matrix.features, preserve_index=False)
    columns = dict(zip(features.column_names, features.columns, strict=True))
    for layer, cells in layers.items():
        by_column = np.empty_like(cells, order="F")
        for rows in _tiles(len(cells)):
            by_column[rows] = cells[rows]
        for sample, column in zip(matrix.sample_names, by_column.T, strict=True):
            columns[f"{layer}:{sample}"] = pa.array(column, from_pandas=True)
    details = {
        "feature_columns": features.column_names,
        "layers": list(layers),
        "samples": matrix.samples.to_dict("list"),
        "removals": [asdict(removal) for removal in matrix.removals],
        "messages": [asdict(message) for message in matrix.messages],
        "workings": {name: table.to_dict("list") for name, table in matrix.workings.items()},
    }
    write_stored(pa.table(columns), path, kind="matrix", details=details)


def read_matrix(path: str | Path, *, samples: Sequence[str] | None = None) -> Matrix:
    """Read a matrix that `write_matrix` stored, such as a step's file in a results folder.

    Parameters
    ----------
    path
        The Parquet file.
    samples
        If given, only these samples' columns are read. Names that the file lacks are ignored.

    Returns
    -------
    The matrix, with its samples in the stored order.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> features = pd.DataFrame({"feature": ["a"], "protein": ["P1"]})
    >>> matrix = Matrix.of(np.array([[20.0, 21.0]]), features, pd.DataFrame({"sample": ["s1", "s2"]}))
    >>> with TemporaryDirectory() as folder:
    ...     write_matrix(matrix, f"{folder}/matrix.parquet")
    ...     read_matrix(f"{folder}/matrix.parquet", samples=["s2"]).values.tolist()
    [[21.0]]
    """
    file, details = open_stored(path, kind="matrix")
    sheet = pd.DataFrame(details["samples"], dtype="str")
    if samples is not None:
        sheet = sheet[sheet["sample"].isin(samples)].reset_index(drop=True)
    with file:
        features = file.read(details["feature_columns"]).to_pandas()
        layers = {}
        for layer in details["layers"]:
            cells = np.empty((len(features), len(sheet)), dtype=bool if layer == "observed" else np.float64)
            names = [f"{layer}:{sample}" for sample in sheet["sample"]]
            for start in range(0, len(names), 32):  # a few columns at a time keeps the peak memory low
                block = [column.to_numpy() for column in file.read(names[start : start + 32]).columns]
                for rows in _tiles(len(cells)):
                    cells[rows, start : start + 32] = np.transpose([column[rows] for column in block])
            layers[layer] = cells
    values = layers.pop("log2")
    observed = layers.pop("observed") if "observed" in layers else ~np.isnan(values)
    removals = tuple(Removal(**removal) for removal in details["removals"])
    messages = tuple(Message(**message) for message in details["messages"])
    workings = {name: pd.DataFrame(columns) for name, columns in details["workings"].items()}
    return Matrix(values, features, sheet, observed, layers, removals, messages, workings)


class StoredMatrix:
    """The `MatrixParts` of a file."""

    def __init__(self, path: str | Path) -> None:
        self.path = path

    @property
    def samples(self) -> pd.DataFrame:
        file, details = open_stored(self.path, kind="matrix")
        file.close()
        return pd.DataFrame(details["samples"], dtype="str")

    def part(self, samples: Sequence[str]) -> Matrix:
        return read_matrix(self.path, samples=samples)


def _tiles(rows: int) -> list[slice]:
    return [slice(start, start + _TILE) for start in range(0, rows, _TILE)]
