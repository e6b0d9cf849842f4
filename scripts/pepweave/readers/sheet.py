"""The sample sheet."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pepweave.errors import InputError
from pepweave.tables import NoHeader, header_key, open_table

FIXED_COLUMNS = ("sample", "condition")


@dataclass(frozen=True)
class Sheet:
    path: str
    samples: pd.DataFrame  # all text
    places: list[str]  # of each row in the file


def read_sheet(path: str | Path) -> Sheet:
    try:
        table = open_table(path, is_header=lambda cells: "sample" in map(header_key, cells))
    except NoHeader as error:
        raise InputError('the sheet has no column "sample". Add one that names each sample.', file=path) from error
    fixed = {table.find(name): name for name in FIXED_COLUMNS}
    names = {position: fixed.get(position, name) for position, name in enumerate(table.columns) if name}
    for name in names.values():
        if list(names.values()).count(name) > 1:
            raise InputError(f'there are two columns "{name}". Rename one.', file=path)
    cells = table.read(text=list(names))
    rows = pd.DataFrame({name: cells.text[position].to_pylist() for position, name in names.items()}, dtype="str")
    if rows.empty:
        raise InputError("the sheet lists no sample. Add a row for each.", file=path)
    places = [cells.place(row) for row in range(len(rows))]
    for place, name, repeated in zip(places, rows["sample"], rows["sample"].duplicated(), strict=True):
        if not name:
            raise InputError("this row has no `sample`. Name it, or delete the row.", file=path, place=place)
        if repeated:
            raise InputError(f'sample "{name}" is listed twice. Keep one row.', file=path, place=place)
    return Sheet(str(path), rows[["sample", *rows.columns.drop("sample")]], places)
