"""Parquet files that say what they hold and in which version of the format."""

import json
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from pepweave.errors import InputError
from pepweave.io.storage.files import whole_file

FORMAT_VERSION = 1
_KEY = b"pepweave"


def write_stored(table: pa.Table, path: str | Path, *, kind: str, details: dict[str, Any], raw: bool = False) -> None:
    """Write a table with its `kind` and `details` in the header.

    `raw` is for rows that each hold many bytes, which are then read one at a time.
    """
    header = {"kind": kind, "format_version": FORMAT_VERSION, **details}
    text_columns = [field.name for field in table.schema if not pa.types.is_floating(field.type)]
    with whole_file(path) as partial:
        pq.write_table(
            table.replace_schema_metadata({_KEY: json.dumps(header)}),
            partial,
            use_dictionary=[] if raw else text_columns,  # measured numbers rarely repeat
            write_statistics=False,
            row_group_size=1 if raw else None,
        )


def open_stored(path: str | Path, *, kind: str) -> tuple[pq.ParquetFile, dict[str, Any]]:
    """The open file, and the details that were stored with it."""
    try:
        file = pq.ParquetFile(path)
        header = json.loads((file.schema_arrow.metadata or {}).get(_KEY, b"{}"))
    except (OSError, pa.ArrowException, ValueError) as error:
        raise InputError("this stored table is damaged or missing. Delete it and run again.", file=path) from error
    if header.get("kind") != kind:
        raise InputError(f"this is not a pepweave {kind} file. Delete it and run again.", file=path)
    if header["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"its format version is {header['format_version']}, and this pepweave reads up to {FORMAT_VERSION}. "
            "Upgrade pepweave.",
            file=path,
        )
    return file, header
