"""Write AnnData's file format, in the encodings of anndata 0.8, which R's readers know too.

anndata's own writer is slow to import, and what it makes of pandas 3's text depends on its version.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from pepweave.io.storage.files import whole_file

_MAPPINGS = ("layers", "obsm", "obsp", "uns", "varm", "varp")


def write_h5ad(parts: Mapping[str, Any], path: str | Path) -> None:
    """`parts` are the arguments of `AnnData`, with names and types that the format takes."""
    # Through a file of Python's: HDF5's own locks fail on many network drives.
    with whole_file(path) as partial, partial.open("w+b") as opened, h5py.File(opened, "w") as file:
        _mark(file, "anndata", "0.1.0")
        for name in dict.fromkeys([*_MAPPINGS, *parts]):
            _write(file, name, parts.get(name, {}))


def _write(parent: h5py.Group, name: str, content: Any) -> None:
    if isinstance(content, pd.DataFrame):
        group = _mark(parent.create_group(name), "dataframe")
        group.attrs["_index"] = "_index"
        group.attrs.create("column-order", np.array(content.columns, dtype=object), dtype=h5py.string_dtype())
        for key, column in (("_index", content.index), *content.items()):
            _write(group, key, column.array)
    elif isinstance(content, pd.Categorical):
        group = _mark(parent.create_group(name), "categorical")
        group.attrs["ordered"] = False
        _write(group, "categories", content.categories)
        _write(group, "codes", content.codes)
    elif isinstance(content, Mapping):
        group = _mark(parent.create_group(name), "dict", "0.1.0")
        for key, each in content.items():
            _write(group, key, each)
    else:
        cells = np.asarray(content)
        is_text = cells.dtype.kind in "OU"
        kind = ("string-array" if is_text else "array") if cells.ndim else ("string" if is_text else "numeric-scalar")
        data, dtype = (cells.astype(object), h5py.string_dtype()) if is_text else (cells, None)
        _mark(parent.create_dataset(name, data=data, dtype=dtype, track_times=False), kind)


def _mark(element: Any, kind: str, version: str = "0.2.0") -> Any:
    element.attrs.update({"encoding-type": kind, "encoding-version": version})
    return element
