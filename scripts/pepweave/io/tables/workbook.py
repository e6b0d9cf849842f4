"""Excel and OpenDocument workbooks, read by calamine."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pepweave.errors import InputError, suggest
from pepweave.io.tables import limits
from pepweave.io.tables.annotations import annotation_rows, annotations_of
from pepweave.io.tables.headers import IsHeader, NoHeader, extent, likely_header, matching_header
from pepweave.io.tables.layout import check_preamble, repeats_header
from pepweave.io.tables.memory import MemoryTable, as_text
from pepweave.io.tables.records import Row
from pepweave.io.tables.sources import TableFile
from pepweave.io.tables.spans import ods_span, xlsx_span
from pepweave.io.tables.table import Table


def open_workbook(
    source: TableFile, *, is_header: IsHeader | None, decimal: str | None, worksheet: str | None
) -> Table:
    """The first visible worksheet that has the header, or the one named."""
    _check_size(source)
    guess = None
    with _damage_reported(source), source.on_disk().open("rb") as stream:
        book = CalamineWorkbook.from_filelike(stream)
    with book:
        names = _candidates(book, worksheet)
        for name in names:
            with _damage_reported(source):
                values = _values(book, name)
            top = [Row(line, list(map(as_text, cells))) for line, cells in islice(_numbered(values), limits.TOP_ROWS)]
            if not top:
                continue
            index = matching_header(top, is_header) if is_header else likely_header(top)
            if index is not None:
                check_preamble(top, index, unit=f'worksheet "{name}", row')
                notes = [f'Worksheet "{name}" was read, of {len(names)}.'] if len(names) > 1 else []
                return _table(source, name, values, top, index, notes=notes, decimal=decimal)
            guess = guess or top[likely_header(top)].cells
    if guess:
        raise NoHeader(guess, file=source.path)
    raise InputError("the worksheet is empty. Check that this is the right file.", file=source.path)


def worksheet_rows(source: TableFile, is_key: IsHeader, *, worksheet: str | None, notes: list[str]) -> list[Row]:
    """The rows that are not empty, as text, of the first worksheet whose top has a row that `is_key` accepts."""
    _check_size(source)
    with (
        _damage_reported(source),
        source.on_disk().open("rb") as stream,
        CalamineWorkbook.from_filelike(stream) as book,
    ):
        names = _candidates(book, worksheet)
        for name in names:
            rows = [Row(line, list(map(as_text, cells))) for line, cells in _numbered(_values(book, name))]
            if any(is_key(row.cells) for row in rows[: limits.TOP_ROWS]):
                notes += [f'Worksheet "{name}" was read, of {len(names)}.'] if len(names) > 1 else []
                return rows
    return []


def _values(book: CalamineWorkbook, name: str) -> list[list[Any]]:
    sheet = book.get_sheet_by_name(name)
    _check_cells((sheet.total_height + 1) * (sheet.total_width + 1))
    return sheet.to_python(skip_empty_area=False)


def _table(source: TableFile, name: str, values: list[list[Any]], top: list[Row], index: int, **options: Any) -> Table:
    *preamble, header = top[: index + 1]
    described = annotation_rows(top[index + 1 :])
    last = top[index + len(described)]
    unit = f'worksheet "{name}", row'
    rows, lines, width = [], [], extent(header.cells)
    for line, cells in _numbered(values):
        try:
            if line <= last.line or _is_header(line, cells, header):
                continue
        except InputError as error:
            raise InputError(error.problem, file=source.path, place=f"{unit} {line}") from None
        rows.append(cells)
        lines.append(line)
    width += max((extent([as_text(cell) for cell in cells[width:]]) for cells in rows), default=0)
    above = [row.cells for row in preamble]
    table = MemoryTable(source.path, header.cells[:width], rows, lines, preamble=above, unit=unit, **options)
    table.annotations = annotations_of(described, len(table.columns))
    return table


def _is_header(line: int, cells: list[Any], header: Row) -> bool:
    first = next(filter(None, map(as_text, cells)))
    return first in header.cells and repeats_header(Row(line, list(map(as_text, cells))), header.cells)


def _numbered(values: list[list[Any]]) -> Iterator[tuple[int, list[Any]]]:
    return ((line, cells) for line, cells in enumerate(values, 1) if any(map(as_text, cells)))


def _candidates(book: CalamineWorkbook, worksheet: str | None) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if worksheet is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    named = [sheet.name for sheet in sheets if sheet.name.strip().casefold() == worksheet.strip().casefold()]
    if not named:
        raise InputError(f'there is no worksheet "{worksheet}". {suggest(worksheet, [each.name for each in sheets])}')
    return named


@contextmanager
def _damage_reported(source: TableFile) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        problem = f"the workbook is damaged or has a password ({error}). Save it again as xlsx or as text."
        raise InputError(problem, file=source.path) from error


def _check_size(source: TableFile) -> None:
    """Refuse a worksheet that spans too many cells.

    calamine allocates a worksheet's whole rectangle, so one far-off cell could take all memory.
    """
    path = source.on_disk()
    source.check_size(path.stat().st_size, most=limits.MAX_WORKBOOK_BYTES)
    with source.unpacking():
        with path.open("rb") as stream:
            if stream.read(2) != b"PK":
                return
        with zipfile.ZipFile(path) as archive, _damage_reported(source):
            source.check_size(sum(part.file_size for part in archive.infolist()), most=limits.MAX_WORKBOOK_BYTES)
            for part in archive.infolist():
                with archive.open(part) as stream:  # reading to the end also proves the size and the checksum
                    _check_cells(ods_span(stream) if part.filename == "content.xml" else xlsx_span(stream))


def _check_cells(count: int) -> None:
    if count > limits.MAX_WORKSHEET_CELLS:
        raise InputError(
            f"a worksheet spans more than the limit of {limits.MAX_WORKSHEET_CELLS:,} cells. "
            "Delete stray cells far from the table, or save it as text."
        )
