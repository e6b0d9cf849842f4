"""A named collection among a run's steps. The results so keep their copy, and no other job needs the cache."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from pepweave.errors import InputError
from pepweave.io.gene_sets.collection import Collection
from pepweave.io.gene_sets.sets import Sets
from pepweave.io.storage.files import whole_file

FORMAT_VERSION = 1
_KEY = b"pepweave"
_MEMBERS = b"members"  # the names, of which the table holds the places


def write_collection(collection: Collection, path: str | Path) -> None:
    sets, about = collection.sets, {key: value for key, value in vars(collection).items() if key != "sets"}
    table = pa.table(
        {
            "name": pa.array(sets.names, pa.string()),
            "description": pa.array(sets.descriptions, pa.string()),
            "members": pa.LargeListArray.from_arrays(sets.listed.indptr, sets.listed.indices),
        },
        metadata={_KEY: json.dumps({"format_version": FORMAT_VERSION, **about}), _MEMBERS: json.dumps(sets.members)},
    )
    with whole_file(path) as partial, partial.open("wb") as file:
        pq.write_table(table, file, compression="zstd")


def read_collection(path: str | Path) -> Collection:
    about = read_about(path)
    with Path(path).open("rb") as file:
        table = pq.ParquetFile(file).read()
    lists, members = table["members"].combine_chunks(), json.loads(table.schema.metadata[_MEMBERS])
    codes, ends = np.array(lists.flatten()), np.array(lists.offsets)
    sets = Sets.coded(table["name"].to_pylist(), table["description"].to_pylist(), members, codes, ends)
    return Collection(sets=sets, **about)


def read_about(path: str | Path) -> dict[str, Any]:
    """All but the sets."""
    with Path(path).open("rb") as file:
        about = json.loads(pq.read_schema(file).metadata[_KEY])
    if about.pop("format_version") > FORMAT_VERSION:
        raise InputError("a newer pepweave wrote this file. Upgrade pepweave.", file=path)
    return about


def is_lacking(path: str | Path) -> bool:
    """Whether the collection has yet to be fetched."""
    try:
        return bool(read_about(path)["failure"])
    except (OSError, ValueError):
        return True
