"""A fit as one Parquet file. Each imputation's own results, if kept, are in list columns named `draws:<what>`."""

from dataclasses import asdict
from pathlib import Path

import pyarrow as pa

from pepweave.io.storage.parquet import open_stored, write_stored
from pepweave.matrix import Message, Removal
from pepweave.models.fit import Fit

_DRAWS = "draws:"


def write_fit(fit: Fit, path: str | Path) -> None:
    table = pa.Table.from_pandas(fit.table, preserve_index=False)
    for name, cells in fit.draws.items():
        table = table.append_column(_DRAWS + name, pa.FixedSizeListArray.from_arrays(cells.ravel(), cells.shape[1]))
    details = {
        "has_tests": fit.has_tests,
        "removals": [asdict(removal) for removal in fit.removals],
        "messages": [asdict(message) for message in fit.messages],
    }
    write_stored(table, path, kind="fit", details=details)


def read_fit(path: str | Path) -> Fit:
    file, details = open_stored(path, kind="fit")
    with file:
        table = file.read()
    lists = [name for name in table.column_names if name.startswith(_DRAWS)]
    draws = {
        name.removeprefix(_DRAWS): table[name].combine_chunks().flatten().to_numpy().reshape(len(table), -1)
        for name in lists
    }
    removals = tuple(Removal(**removal) for removal in details["removals"])
    messages = tuple(Message(**message) for message in details["messages"])
    return Fit(table.drop_columns(lists).to_pandas(), removals, messages, draws, details["has_tests"])
