"""Opens a table, whatever kind of file holds it."""

from pathlib import Path

from pepweave.errors import InputError
from pepweave.io.tables.delimited import DelimitedTable
from pepweave.io.tables.frames import FrameTable, NamedFrame
from pepweave.io.tables.headers import IsHeader
from pepweave.io.tables.sources import TableFile
from pepweave.io.tables.table import Table


def open_table(
    path: str | Path,
    *,
    is_header: IsHeader | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    worksheet: str | None = None,
) -> Table:
    """Recognise a file by its content and find its header. Of text and Parquet, only the top is read.

    `is_header` gets a row's stripped cells; if it accepts none, `NoHeader` is raised. `encoding` and `decimal` settle
    only what the file itself leaves open.
    """
    try:
        if isinstance(path, NamedFrame):
            return FrameTable(path, is_header=is_header, decimal=decimal)
        source = TableFile(path)
        if source.kind == "parquet":
            from pepweave.io.tables.parquet import ParquetTable

            return ParquetTable(source, is_header=is_header, decimal=decimal)
        if source.kind == "workbook":
            from pepweave.io.tables.workbook import open_workbook

            return open_workbook(source, is_header=is_header, decimal=decimal, worksheet=worksheet)
        return DelimitedTable(source, is_header=is_header, encoding=encoding, decimal=decimal)
    except InputError as error:
        error.file = error.file or Path(path)
        raise
