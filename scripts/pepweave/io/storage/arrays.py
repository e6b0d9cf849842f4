"""Named arrays and small tables in one Parquet file, with no pickle. Each row holds a piece of an array's bytes."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pepweave.errors import InputError
from pepweave.io.storage.parquet import open_stored, write_stored

_PIECE = 1 << 24  # bytes


def write_arrays(
    contents: Mapping[str, np.ndarray | pd.DataFrame], path: str | Path, *, kind: str, details: Mapping[str, Any]
) -> None:
    names, pieces, layouts = [], [], {}
    for name, content in contents.items():
        if isinstance(content, pd.DataFrame):
            stream = pa.py_buffer(content.to_parquet(index=False))
        else:
            little = np.ascontiguousarray(content, dtype=content.dtype.newbyteorder("<"))
            stream, layouts[name] = pa.py_buffer(little.reshape(-1).view(np.uint8)), (little.dtype.str, content.shape)
        for start in range(0, max(stream.size, 1), _PIECE):
            names.append(name)
            piece = stream.slice(start, min(_PIECE, stream.size - start))
            ends = pa.array([0, piece.size], pa.int32()).buffers()[1]
            pieces.append(pa.Array.from_buffers(pa.binary(), 1, [None, ends, piece]))
    table = pa.table({"name": names, "bytes": pa.chunked_array(pieces)})
    write_stored(table, path, kind=kind, details={**details, "arrays": layouts}, raw=True)


def read_arrays(path: str | Path, *, kind: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The arrays and tables by name, and the details that were stored with them."""
    file, details = open_stored(path, kind=kind)
    streams: dict[str, bytearray] = {}
    try:
        with file:
            for group in range(file.num_row_groups):
                row = file.read_row_group(group)
                streams.setdefault(row["name"][0].as_py(), bytearray()).extend(row["bytes"][0].as_buffer())
    except (OSError, pa.ArrowException) as error:
        raise InputError("this file is damaged. Restore it, or delete it and run again.", file=path) from error
    layouts = details.pop("arrays")
    return {
        name: np.frombuffer(stream, layouts[name][0]).reshape(layouts[name][1])
        if name in layouts
        else pd.read_parquet(pa.BufferReader(stream))
        for name, stream in streams.items()
    }, details
