"""The workbook: a sheet of contents, then each analysis's main tables."""

import shutil
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from io import BytesIO
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from pepweave.io.storage.files import whole_file
from pepweave.output.publishing.captions import table_caption
from pepweave.output.publishing.cells import MOST_COLUMNS, MOST_ROWS, Column, read_columns

TABLE_CELLS, WORKBOOK_CELLS = 2_500_000, 5_000_000
_LONGEST_TEXT, _LONGEST_SHEET_NAME = 32_767, 31  # Excel's, in UTF-16 units
_CONTENTS = ("sheet", "analysis", "table", "rows", "holds", "file", "note")


class WorkbookTable(TypedDict):
    """A result table that is to become a sheet."""

    analysis: str
    table: str  # its name, without `.tsv`
    path: str  # where to read it
    file: str  # its path within the results, which the sheet of contents names
    units: NotRequired[str]  # added to its caption, where `log2_fc` is not a fold change


def write_workbook(
    tables: Sequence[WorkbookTable],
    path: str | Path,
    *,
    table_cells: int = TABLE_CELLS,
    workbook_cells: int = WORKBOOK_CELLS,
) -> None:
    """Write the tables to an Excel workbook, a sheet for each, after a sheet of contents."""
    with whole_file(path) as partial, _open_book(partial) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # or else no two runs give the same bytes
        contents, styles = book.add_worksheet("Contents"), _styles(book)
        entries, room = [], workbook_cells
        for each in tables:
            limit = min(table_cells, room)
            columns = read_columns(each["path"], most_cells=limit, by_sample=each["table"].startswith("abundances"))
            note: str | None
            if columns is None:
                name, rows, note = None, None, _left_out(limit)
            else:
                name, rows = sheet_name(each["analysis"], each["table"], taken=book.sheetnames), len(columns[0].cells)
                note = _shortened(_fill(book.add_worksheet(name), columns, styles))
                room -= rows * len(columns)
            caption = f"{table_caption(each['table'])} {each.get('units', '')}".strip()
            entries.append((name, each["analysis"], each["table"], rows, caption, each["file"], note))
        listed = [Column(name, [row[at] for row in entries], name != "rows") for at, name in enumerate(_CONTENTS)]
        _fill(contents, listed, styles, widest=110)


@contextmanager
def _open_book(path: Path) -> Iterator[Any]:
    """Open a new workbook for writing.

    Its temporary files stand beside it, so that one disk is at fault, and the next run clears a killed one's.

    The archive is packed in memory, since one left open on a full disk fails again when Python exits.
    """
    parts, packed = path.with_name(f"{path.name}.parts"), BytesIO()
    parts.mkdir(exist_ok=True)
    book = Workbook(packed, {"constant_memory": True, "tmpdir": str(parts)})
    try:
        yield book
        book.close()
    except FileCreateError as error:
        cause = error.args[0]
        traceback.clear_frames(cause.__traceback__)  # closes the archive while its buffer is still open
        raise cause from None
    finally:
        for sheet in book.worksheets():
            for file in (sheet.fh, sheet.row_data_fh):
                with suppress(OSError):
                    file.close()
        shutil.rmtree(parts, ignore_errors=True)
    path.write_bytes(packed.getbuffer())


def sheet_name(analysis: str, table: str, *, taken: Sequence[str]) -> str:
    plain = "".join(each if (each.isalnum() and ord(each) < 2**16) or each in " -+." else "_" for each in analysis)
    used, count = {name.casefold() for name in taken}, 1
    while True:
        ending = f" {table}" if count == 1 else f"~{count} {table}"
        if (name := plain[: _LONGEST_SHEET_NAME - len(ending)] + ending).casefold() not in used:
            return name
        count += 1


def _left_out(limit: int) -> str:
    return (
        f"Left out: it has more than the {limit:,} cells that there is room for, or more than Excel's "
        f"{MOST_ROWS:,} rows or {MOST_COLUMNS:,} columns. The file has all of it."
    )


def _shortened(count: int) -> str | None:
    return f"Cells cut to Excel's {_LONGEST_TEXT:,} characters: {count:,}. The file has them whole." if count else None


def _styles(book: Any) -> dict[str, Any]:
    return {
        "text": book.add_format({"num_format": "@"}),
        "header": book.add_format({"num_format": "@", "bold": True, "bottom": 1, "bg_color": "#EEF1F4"}),
    }


def _fill(sheet: Any, columns: Sequence[Column], styles: Mapping[str, Any], *, widest: int = 40) -> int:
    """Write a table, and count the cells that had to be cut."""
    cut = 0
    for at, column in enumerate(columns):
        longest = max((len(str(cell or "")) for cell in column.cells[:1000]), default=0) if column.is_text else 10
        width = min(widest, max(len(column.name) + 4, longest + 2))
        sheet.set_column(at, at, width, styles["text"] if column.is_text else None)
        cut += _write_text(sheet, 0, at, column.name, styles["header"])
    for row, cells in enumerate(zip(*(column.cells for column in columns), strict=True), start=1):
        for at, cell in enumerate(cells):
            if isinstance(cell, str):
                cut += _write_text(sheet, row, at, cell, styles["text"])
            elif isinstance(cell, bool):
                sheet.write_boolean(row, at, cell)
            elif cell is not None:
                sheet.write_number(row, at, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(columns[0].cells), len(columns) - 1)
    return cut


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> bool:
    units = text.encode("utf-16-le")
    if cut := len(units) > 2 * _LONGEST_TEXT:
        text = units[: 2 * (_LONGEST_TEXT - 1)].decode("utf-16-le", errors="ignore") + "\N{HORIZONTAL ELLIPSIS}"
    if text.startswith("<r>") and text.endswith("</r>"):  # xlsxwriter would take it for its own XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
    return cut
