"""Formats that are not one table under one header: Progenesis, mzTab and Census."""

from collections.abc import Callable
from pathlib import Path

from pepweave.errors import InputError
from pepweave.readers.export import Export, ReadOptions
from pepweave.readers.special.census import is_census, read_census
from pepweave.readers.special.mztab import read_mztab
from pepweave.readers.special.mztab_metadata import is_mztab
from pepweave.readers.special.progenesis import read_progenesis
from pepweave.readers.special.progenesis_table import is_progenesis
from pepweave.readers.special.tagged import first_lines

READERS: dict[str, Callable[[str | Path, ReadOptions], Export]] = {
    "progenesis": read_progenesis,
    "mztab": read_mztab,
    "census": read_census,
}


def recognise(path: str | Path, options: ReadOptions) -> str | None:
    """The format's name, from the top of the file. None for any other file, even one that cannot be opened."""
    try:
        top = first_lines(path, options)
    except InputError:
        top = None  # not text, but perhaps a workbook
    if top and is_mztab(top):
        return "mztab"
    if top and is_census(top):
        return "census"
    may_be_progenesis = top is None or any("abundance" in cell.lower() for line in top for cell in line.cells)
    return "progenesis" if may_be_progenesis and is_progenesis(path, options) else None
