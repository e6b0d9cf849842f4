"""A named collection among a run's steps. The results so keep their copy, and no other job needs the cache."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from pepweave.errors import InputError
from pepweave.io.gene_sets.collection import Collection
from pepweave.io.readers.gene_sets import GeneSet
from pepweave.io.storage.files import whole_file

FORMAT_VERSION = 1
_KEY = b"pepweave"
_TYPES = {"name": pa.string(), "description": pa.string(), "members": pa.list_(pa.string())}


def write_collection(collection: Collection, path: str | Path) -> None:
    about = {key: value for key, value in vars(collection).items() if key != "sets"}
    schema = pa.schema(_TYPES, metadata={_KEY: json.dumps({"format_version": FORMAT_VERSION, **about})})
    table = pa.table({column: [getattr(each, column) for each in collection.sets] for column in _TYPES}, schema)
    with whole_file(path) as partial, partial.open("wb") as file:
        pq.write_table(table, file, compression="zstd")


def read_collection(path: str | Path) -> Collection:
    with Path(path).open("rb") as file:
        table = pq.ParquetFile(file).read()
    lists = table["members"].combine_chunks()
    coded = lists.flatten().dictionary_encode()  # so that each name becomes one Python string, not millions
    members = np.array(coded.dictionary.to_pylist(), object)[coded.indices.to_numpy()]
    parts = (tuple(each.tolist()) for each in np.split(members, lists.offsets.to_numpy()[1:-1]))
    sets = list(map(GeneSet, table["name"].to_pylist(), table["description"].to_pylist(), parts))
    return Collection(sets=sets, **read_about(path))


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
