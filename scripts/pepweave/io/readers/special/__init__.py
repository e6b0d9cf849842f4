"""Formats that are not one table under one header: Progenesis, mzTab and Census."""

from collections.abc import Sequence
from pathlib import Path

from pepweave.errors import InputError
from pepweave.io.readers.export import Export, ReadOptions
from pepweave.io.readers.special.progenesis_table import is_progenesis
from pepweave.io.readers.special.tagged import first_lines
from pepweave.io.tables.records import Row

SPECIAL_FORMATS = ("progenesis", "mztab", "census")


def read_special(name: str, path: str | Path, options: ReadOptions) -> Export:
    """Read a file in one of the special formats. Few exports need these readers, so they are imported late."""
    from pepweave.io.readers.special.census import read_census
    from pepweave.io.readers.special.mztab import read_mztab
    from pepweave.io.readers.special.progenesis import read_progenesis

    return {"progenesis": read_progenesis, "mztab": read_mztab, "census": read_census}[name](path, options)


def recognise(path: str | Path, options: ReadOptions) -> str | None:
    """The format's name, from the top of the file. None for any other file, even one that cannot be opened."""
    try:
        top = first_lines(path, options)
    except InputError:
        top = None  # not text, but perhaps a workbook
    if top and _is_mztab(top):
        return "mztab"
    if top and _is_census(top):
        return "census"
    may_be_progenesis = top is None or any("abundance" in cell.lower() for line in top for cell in line.cells)
    return "progenesis" if may_be_progenesis and is_progenesis(path, options) else None


def _is_mztab(top: Sequence[Row]) -> bool:
    tags = [row.cells[0] for row in top]
    names_version = any(row.cells[0] == "MTD" and "mztab-version" in map(str.lower, row.cells) for row in top)
    return names_version or (tags[0] in ("MTD", "COM") and "MTD" in tags)


def _is_census(top: Sequence[Row]) -> bool:
    headers = (row.cells[1] for row in top if row.cells[0] == "H" and len(row.cells) > 1)
    return any(cell.lower().startswith("census") or cell in ("PLINE", "SLINE") for cell in headers)
