"""Writing files whole or not at all, and the result tables' text format."""

import csv
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    import pandas as pd

# Columns of result tables that hold names, whatever they look like.
TEXT_COLUMNS = ("contrast", "id", "feature", "protein", "gene", "sample", "note", "variant")
_CELLS_AT_ONCE = 2_000_000
_observers: list[Callable[[Path, Path], None]] = []


@contextmanager
def before_naming(observer: Callable[[Path, Path], None]) -> Iterator[None]:
    """Have `observer` told the partial and the final path of each whole file, just before it takes the final one."""
    _observers.append(observer)
    try:
        yield
    finally:
        _observers.remove(observer)


@contextmanager
def whole_file(path: str | Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the final name only once the writing has succeeded."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    partial = final.with_name(f".{final.name}.pepweave-partial")
    try:
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        for observer in _observers:
            observer(partial, final)
        partial.replace(final)
    except OSError as error:
        # A full disk's error names no file or a temporary one, and pyarrow buries the system's words in its own.
        raise OSError(error.errno, os.strerror(error.errno) if error.errno else str(error), str(path)) from error
    finally:
        partial.unlink(missing_ok=True)


def write_text(text: str, path: str | Path) -> None:
    with whole_file(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def read_text(path: str | Path) -> str:
    return Path(path).read_text(encoding="utf-8")


def json_text(content: object) -> str:
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def write_tsv(table: "pd.DataFrame", path: str | Path) -> None:
    """Write a result table: UTF-8, tabs, empty cells for missing values, `true` and `false`."""
    with whole_file(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        spell_table(table, file)


def spell_table(table: "pd.DataFrame", file: TextIO) -> None:
    from pepweave.io.storage.spelling import spelled_rows

    rows = max(_CELLS_AT_ONCE // max(table.shape[1], 1), 1)
    csv.writer(file, delimiter="\t", lineterminator="\n").writerow(table.columns)
    for start in range(0, len(table) if table.size else 0, rows):
        file.write(spelled_rows(table.iloc[start : start + rows]))


def read_tsv(path: str | Path | TextIO, *, text: tuple[str, ...] = ()) -> "pd.DataFrame":
    """Read a result table back. Names such as `NA` or `007` stay as they are; `text` adds columns of names."""
    import pandas as pd

    names = (*TEXT_COLUMNS, *text)
    table = pd.read_csv(path, sep="\t", dtype=dict.fromkeys(names, "str"), keep_default_na=False, na_values=[""])
    return table.fillna({name: "" for name in names if name in table})
