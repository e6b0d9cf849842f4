"""Saves a table in the many ways that users do. Cells are text, numbers, or None for a missing number."""

import gzip
import io
import zipfile
from dataclasses import dataclass, fields

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter


@dataclass(frozen=True)
class Form:
    kind: str = "text"
    wrapper: str = ""
    encoding: str = "utf-8"
    newline: str = "\n"
    final_newline: bool = True
    delimiter: str = "\t"
    quote_all: bool = False
    sep_line: bool = False
    decimal_commas: str = "none"  # or "all", or "some" for every other column
    thousands: str = ""  # "mark" is the comma or the point, whichever is not the decimal mark
    minus: str = "-"
    missing: str = ""
    title: str = ""  # or "bare" or "padded"
    empty_rows: bool = False
    empty_column: bool = False
    trailing_delimiter: str = ""  # or "all", "header" or "rows"
    spaces: bool = False
    header_style: str = ""  # or "upper" or "dotted"
    repeated_header: bool = False


CHOICES = {
    "kind": ["text"] * 6 + ["xlsx", "parquet"],
    "wrapper": ["", "", "gzip", "zip"],
    "encoding": ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"],
    "newline": ["\n", "\r\n", "\r"],
    "delimiter": ["\t", ",", ";", "|"],
    "decimal_commas": ["none", "all", "some"],
    "thousands": ["", "", "mark", " ", "\N{NO-BREAK SPACE}", "'"],
    "minus": ["-", "\N{MINUS SIGN}"],
    "missing": ["", "NA", "#N/A", "NaN", "null", "Filtered", "-", "n.d.", "#DIV/0!", "none"],
    "title": ["", "bare", "padded"],
    "trailing_delimiter": ["", "", "all", "header", "rows"],
    "header_style": ["", "upper", "dotted"],
}


def random_form(rng):
    options = {field.name: CHOICES.get(field.name, [False, True]) for field in fields(Form)}
    chosen = {name: values[rng.integers(len(values))] for name, values in options.items()}
    return Form(**chosen | ({"minus": "-"} if chosen["encoding"] == "cp1252" else {}))


def save(path, header, rows, form=None):
    form = form or Form()
    header = [_styled(name, form.header_style) for name in header]
    data = {"text": _text, "xlsx": _xlsx, "parquet": _parquet}[form.kind](header, rows, form)
    path.write_bytes(wrapped(data, form.wrapper))
    return path


def wrapped(data, wrapper):
    if wrapper == "zip":
        return zipped({"folder/": b"", "folder/table": data, "__MACOSX/folder/._table": b"\0\5"})
    return gzip.compress(data, mtime=0) if wrapper == "gzip" else data


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _styled(name, style):
    return {"": name, "upper": name.upper(), "dotted": "".join(c if c.isalnum() else "." for c in name)}[style]


def _laid_out(header, rows, form):
    """The rows above the header, and the header and the rows below it."""
    lines = [list(row) for row in (header, *rows)]
    if form.repeated_header:
        lines.insert(len(lines) // 2 + 1, list(header))
    if form.spaces:
        lines = [[f" {cell} " if isinstance(cell, str) else cell for cell in line] for line in lines]
    if form.empty_column:
        lines = [[line[0], "", *line[1:]] for line in lines]
    width = len(lines[0])
    if form.empty_rows:
        lines = [lines[0], [], *lines[1:2], [""] * width, *lines[2:], [""] * width, []]
    padding = [""] * (width - 1) if form.title == "padded" else []
    return [["Liver study, second try; final", *padding], [], ["# exported", *padding]] if form.title else [], lines


def _number(value, column, form):
    if value is None:
        return form.missing
    comma = form.decimal_commas == "all" or (form.decimal_commas == "some" and column % 2)
    mark, other = ",." if comma else ".,"
    group = other if form.thousands == "mark" else form.thousands
    return f"{value:,}".translate({ord(","): group, ord("."): mark, ord("-"): form.minus})


def _text(header, rows, form):
    def cell(value, column):
        text = value if isinstance(value, str) else _number(value, column, form)
        if form.quote_all or any(special in text for special in (form.delimiter, '"', "\n")):
            return '"' + text.replace('"', '""') + '"'
        return text

    above, table = _laid_out(header, rows, form)
    lines = [form.delimiter.join(cell(value, column) for column, value in enumerate(row)) for row in above + table]
    for index, row in enumerate(table):
        if row and form.trailing_delimiter in ("all", "header" if row == table[0] else "rows"):
            lines[len(above) + index] += form.delimiter
    text = "\n".join([f"sep={form.delimiter}"] * form.sep_line + lines) + "\n" * form.final_newline
    return text.replace("\n", form.newline).encode(form.encoding)


def _xlsx(header, rows, form):
    buffer = io.BytesIO()
    above, table = _laid_out(header, rows, form)
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "strings_to_formulas": False}) as book:
        book.add_worksheet("Empty")
        sheet = book.add_worksheet("Data")
        for index, row in enumerate(above + table):
            sheet.write_row(index, 0, [form.missing if value is None else value for value in row])
    return buffer.getvalue()


def _parquet(header, rows, form):
    buffer = io.BytesIO()
    table = pa.table([pa.array(column) for column in zip(*rows, strict=True)], names=header)
    pq.write_table(table, buffer, row_group_size=7, write_page_checksum=True)
    return buffer.getvalue()
