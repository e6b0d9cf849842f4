"""Formats with a reader of their own: Progenesis, mzTab, Census, Olink, SomaScan and GCT."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from pepweave.errors import InputError
from pepweave.io.readers.export import Export, ReadOptions
from pepweave.io.readers.special.progenesis_table import has_abundances, is_progenesis, is_progenesis_header
from pepweave.io.readers.special.signs import is_olink_header, panel_format
from pepweave.io.readers.special.tagged import first_lines
from pepweave.io.tables import open_table
from pepweave.io.tables.frames import NamedFrame
from pepweave.io.tables.records import Row

SPECIAL_FORMATS = ("progenesis", "mztab", "census", "olink", "somascan", "gct")

_MAY_BE_PANEL = re.compile(r'"?(#1\.|\^)|.*?olink', re.IGNORECASE)


def read_special(name: str, path: str | Path, options: ReadOptions) -> Export:
    """Read a file in one of the special formats. Few exports need these readers, so they are imported late."""
    from pepweave.io.readers.special.census import read_census
    from pepweave.io.readers.special.gct import read_gct
    from pepweave.io.readers.special.mztab import read_mztab
    from pepweave.io.readers.special.olink import read_olink
    from pepweave.io.readers.special.progenesis import read_progenesis
    from pepweave.io.readers.special.somascan import read_somascan

    if isinstance(path, NamedFrame) and name != recognise(path, options):
        raise InputError(f"the format {name} is more than one table. Give the path of its file.")
    readers = (read_progenesis, read_mztab, read_census, read_olink, read_somascan, read_gct)
    return dict(zip(SPECIAL_FORMATS, readers, strict=True))[name](path, options)


def recognise(path: str | Path, options: ReadOptions) -> str | None:
    """The format's name, from the top of the file. None for any other file, even one that cannot be opened."""
    if isinstance(path, NamedFrame):
        return "olink" if is_olink_header(list(map(str, path.frame.columns))) else None
    try:
        top = first_lines(path, options)
    except InputError:
        return _by_header(path, options)  # not text, but perhaps a workbook or Parquet
    if top and _is_mztab(top):
        return "mztab"
    if top and _is_census(top):
        return "census"
    if name := panel_format(_split_anyhow(top)):
        return name
    may_be_progenesis = any("abundance" in cell.lower() for line in top for cell in line.cells)
    return "progenesis" if may_be_progenesis and is_progenesis(path, options) else None


def _by_header(path: str | Path, options: ReadOptions) -> str | None:
    """The file is opened once for all formats, since a workbook is read whole each time."""
    try:
        table = open_table(
            path,
            is_header=lambda cells: is_progenesis_header(cells) or bool(panel_format([cells])),
            encoding=options.encoding,
            decimal=options.decimal,
            worksheet=options.worksheet,
        )
    except InputError:
        return None
    return panel_format([*table.preamble, table.columns]) or ("progenesis" if has_abundances(table) else None)


def _split_anyhow(top: Sequence[Row]) -> Iterator[list[str]]:
    lines = filter(_MAY_BE_PANEL.match, ("\t".join(row.cells) for row in top))
    return ([cell.strip('" ') for cell in re.split("[\t;,|]", line)] for line in lines)


def _is_mztab(top: Sequence[Row]) -> bool:
    tags = [row.cells[0] for row in top]
    names_version = any(row.cells[0] == "MTD" and "mztab-version" in map(str.lower, row.cells) for row in top)
    return names_version or (tags[0] in ("MTD", "COM") and "MTD" in tags)


def _is_census(top: Sequence[Row]) -> bool:
    headers = (row.cells[1] for row in top if row.cells[0] == "H" and len(row.cells) > 1)
    return any(cell.lower().startswith("census") or cell in ("PLINE", "SLINE") for cell in headers)
