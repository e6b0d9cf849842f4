"""Workbooks other than xlsx: OpenDocument, written here as LibreOffice lays it out, and Excel's old xls."""

from importlib.metadata import distribution

import numpy as np
import pandas as pd
import pytest

from pepweave.errors import InputError
from pepweave.io.tables import open_table
from tests.io.tables.saving import zipped

OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"


def cell(kind, value, shown, repeated=1):
    stored = "date-value" if kind == "date" else "value"
    return (
        f'<table:table-cell table:number-columns-repeated="{repeated}" office:value-type="{kind}" '
        + ("" if value is None else f'office:{stored}="{value}"')
        + f"><text:p>{shown}</text:p></table:table-cell>"
    )


def text(shown):
    return cell("string", None, shown)


def empty(repeated=1):
    return f'<table:table-cell table:number-columns-repeated="{repeated}"/>'


def row(*cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(cells)}</table:table-row>'


def save_ods(path, **sheets):
    spaces = " ".join(f'xmlns:{name}="{OPEN_DOCUMENT}:{name}:1.0"' for name in ("office", "table", "text"))
    tables = "".join(f'<table:table table:name="{name}">{"".join(rows)}</table:table>' for name, rows in sheets.items())
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{OPEN_DOCUMENT}:manifest:1.0"/>',
        "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>",
    }
    path.write_bytes(zipped(members))
    return path


def test_ods(tmp_path):
    samples = [
        row(empty(16384), repeated=2),
        row(text("sample"), text("a"), text("b"), empty(16381)),
        row(text("007"), cell("float", 1234.567, "1.234,57", repeated=2), empty(16381)),
        row(cell("date", "2024-03-01", "01.03.24"), empty(), cell("percentage", 0.25, "25 %"), repeated=2),
        row(cell("float", 1, "1"), text("2,5"), text("#DIV/0!")),
        row(empty(16384), repeated=1_048_569),
    ]
    path = save_ods(tmp_path / "book", About=[row(text("About"), text("this study"))], Samples=samples)
    table = open_table(path, is_header=lambda cells: "sample" in cells)
    batch = table.read([0], [1, 2])
    assert table.columns == ["sample", "a", "b"]
    assert batch.text[0].to_pylist() == ["007", "2024-03-01", "2024-03-01", "1"]
    np.testing.assert_array_equal(batch.numbers[1], [1234.567, np.nan, np.nan, 2.5])
    np.testing.assert_array_equal(batch.numbers[2], [1234.567, 0.25, 0.25, np.nan])
    assert batch.place(3) == 'worksheet "Samples", row 7'


def test_a_far_off_cell_in_ods_is_refused_before_it_takes_all_memory(tmp_path):
    rows = [row(text("a"), text("b")), row(empty(16384), repeated=1_048_574), row(empty(16383), text("x"))]
    with pytest.raises(InputError, match="stray cells"):
        open_table(save_ods(tmp_path / "book", Data=rows))


@pytest.fixture
def macrodata():
    """statsmodels ships this public table both as an xls workbook and as text."""
    folder = distribution("statsmodels").locate_file("statsmodels/datasets/macrodata")
    if not (book := folder / "src/macrodata.xls/macrodata.xls").is_file():
        pytest.skip("this release of statsmodels has no xls file")
    return book, pd.read_csv(folder / "macrodata.csv")


def test_xls(macrodata):
    book, expected = macrodata
    table = open_table(book, is_header=lambda cells: {"DATE", "GDPC96"} <= set(cells))
    date, product = table.find("DATE"), table.find("GDPC96")
    batch = table.read([date], [product])
    first = batch.text[date].to_pylist().index("1959-01-01")
    np.testing.assert_allclose(batch.numbers[product][first:], expected["realgdp"])
    assert batch.place(0) == 'worksheet "Quarterly", row 2'


def test_a_cut_xls(macrodata, tmp_path):
    (tmp_path / "cut").write_bytes(macrodata[0].read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged"):
        open_table(tmp_path / "cut")
