"""Writing files whole or not at all, and the result tables' text format."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

# Columns of result tables that hold names, whatever they look like.
TEXT_COLUMNS = ("contrast", "id", "feature", "protein", "gene", "sample", "note", "variant")


@contextmanager
def whole_file(path: str | Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the final name only once the writing has succeeded."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    partial = final.with_name(f".{final.name}.partial")
    try:
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        partial.replace(final)
    finally:
        partial.unlink(missing_ok=True)


def write_text(text: str, path: str | Path) -> None:
    with whole_file(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def write_tsv(table: "pd.DataFrame", path: str | Path) -> None:
    """Write a result table: UTF-8, tabs, empty cells for missing values, `true` and `false`."""
    flags = table.select_dtypes(include=["bool", "boolean"]).columns
    spelled = table.copy(deep=False)
    for name in flags:
        spelled[name] = table[name].map({True: "true", False: "false"})
    with whole_file(path) as partial:
        spelled.to_csv(partial, sep="\t", index=False, float_format="%.12g", lineterminator="\n", compression=None)


def read_tsv(path: str | Path, *, text: tuple[str, ...] = ()) -> "pd.DataFrame":
    """Read a result table back. Names such as `NA` or `007` stay as they are; `text` adds columns of names."""
    import pandas as pd

    names = (*TEXT_COLUMNS, *text)
    table = pd.read_csv(path, sep="\t", dtype=dict.fromkeys(names, "str"), keep_default_na=False, na_values=[""])
    return table.fillna({name: "" for name in names if name in table})
