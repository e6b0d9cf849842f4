"""Our own wide and long tables, joined to the sample sheet by name."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.errors import InputError, quoted, suggest
from pepweave.matrix import Matrix, Removal
from pepweave.readers.sheet import Sheet
from pepweave.tables import NoHeader, Table, header_key, open_table

_TEXT = ("feature", "protein", "gene")
_NUMBERS = ("mz", "rt", "charge")


def read_dataset(paths: Sequence[str], sheet: Sheet, *, format: str = "auto") -> Matrix:
    tables = [_open(path) for path in paths]
    parts = [_read_long(table) if _is_long(table, format) else _read_wide(table, sheet) for table in tables]
    cells = pd.concat([part[0] for part in parts], ignore_index=True)
    present = list(dict.fromkeys(name for part in parts for name in part[1]))
    wanted = sheet.samples["sample"].tolist()
    for name, place in zip(wanted, sheet.places, strict=True):
        if name not in present:
            problem = f'sample "{name}" is not in {", ".join(paths)}. {suggest(name, present)}'
            raise InputError(problem, file=sheet.path, place=place)
    rows = cells.groupby(["feature", "protein"], sort=False).ngroup().to_numpy()
    features = cells.drop(columns=["sample", "intensity"]).groupby(rows).first()
    columns = pd.Index(wanted).get_indexer(cells["sample"])
    measured = (columns >= 0) & (cells["intensity"] > 0).to_numpy()
    values = np.full((len(features), len(wanted)), np.nan)
    values[rows[measured], columns[measured]] = np.log2(cells["intensity"][measured])
    matrix = replace(
        Matrix.of(values, features, sheet.samples), removals=(Removal("read", "features read", 0, len(features)),)
    )
    if left_out := [name for name in present if name not in wanted]:
        matrix = matrix.noting(f"The sheet leaves out {quoted(left_out, most=len(left_out))}.")
    return matrix


def _open(path: str) -> Table:
    try:
        return open_table(path, is_header=lambda cells: {"feature", "protein"} <= set(map(header_key, cells)))
    except NoHeader as error:
        raise InputError('the table needs the columns "feature" and "protein". Add them.', file=path) from error


def _is_long(table: Table, format: str) -> bool:
    long = table.find("sample") is not None and table.find("intensity") is not None
    if format == "long" and not long:
        raise InputError('a long table needs the columns "sample" and "intensity". Add them.', file=table.path)
    return long and format != "wide"


def _frame(table: Table, text: Sequence[str], numbers: Sequence[str]) -> pd.DataFrame:
    texts, figures = ({at: name for name in names if (at := table.find(name)) is not None} for names in (text, numbers))
    batch = table.read(text=list(texts), numbers=list(figures))
    frame = pd.DataFrame({name: batch.text[at].to_pandas() for at, name in texts.items()})
    repeated = frame.duplicated([name for name in ("feature", "protein", "sample") if name in frame])
    if repeated.any():
        row = int(repeated.argmax())
        problem = f'feature "{frame["feature"][row]}" is listed twice. Sum its rows, or name them apart.'
        raise InputError(problem, file=table.path, place=batch.place(row))
    for at, name in figures.items():
        if name not in _NUMBERS and (bad := (batch.numbers[at] < 0) | np.isinf(batch.numbers[at])).any():
            problem = f'"{name}" is negative or infinite. Give linear intensities, not logarithms.'
            raise InputError(problem, file=table.path, place=batch.place(int(bad.argmax())))
    return pd.concat([frame, pd.DataFrame({name: batch.numbers[at] for at, name in figures.items()})], axis=1)


def _read_long(table: Table) -> tuple[pd.DataFrame, list[str]]:
    cells = _frame(table, [*_TEXT, "sample"], [*_NUMBERS, "intensity"])
    return cells, list(cells["sample"].unique())


def _read_wide(table: Table, sheet: Sheet) -> tuple[pd.DataFrame, list[str]]:
    present = [name for name in table.columns if name and header_key(name) not in (*_TEXT, *_NUMBERS)]
    wanted = [name for name in sheet.samples["sample"] if name in present]
    wide = _frame(table, _TEXT, [*_NUMBERS, *wanted])
    return wide.melt(list(wide.columns.drop(wanted)), wanted, "sample", "intensity"), present
