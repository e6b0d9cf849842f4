"""Archives, workbooks and Parquet; missing files; the limits."""

import datetime
import gzip

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pepweave.errors import InputError
from pepweave.io.tables import limits, open_table, text_lines
from tests.io.tables.saving import Form, save, wrapped, zipped


def test_missing_file_and_folder(tmp_path):
    (tmp_path / "peptides.txt").touch()
    with pytest.raises(InputError, match=r'closest is "peptides\.txt"'):
        open_table(tmp_path / "peptide.txt")
    with pytest.raises(InputError, match="folder"):
        text_lines(tmp_path)


def test_zip_of_two_tables(tmp_path):
    (tmp_path / "two").write_bytes(zipped({"a.txt": b"a\n", "b.txt": b"b\n"}))
    with pytest.raises(InputError, match=r'"a\.txt", "b\.txt"'):
        open_table(tmp_path / "two")


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About", "this study"])
    sheet = book.create_sheet("Samples")
    for row in [[], ["sample", "dose"], [1, 1.234], [], [datetime.date(2024, 3, 1), "2,5"], [True, "#DIV/0!"]]:
        sheet.append(row)
    book.save(tmp_path / "book")
    table = open_table(tmp_path / "book", is_header=lambda row: "sample" in row)
    batch = table.read([0], [1])
    assert batch.text[0].to_pylist() == ["1", "2024-03-01", "TRUE"]
    np.testing.assert_array_equal(batch.numbers[1], [1.234, 2.5, np.nan])
    assert batch.place(1) == 'worksheet "Samples", row 5'
    assert open_table(tmp_path / "book", worksheet="samples").columns == ["sample", "dose"]
    with pytest.raises(InputError, match='closest is "Samples"'):
        open_table(tmp_path / "book", worksheet="Sample")


def test_a_far_off_cell_is_refused_before_it_takes_all_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "book")
    with pytest.raises(InputError, match="stray cells"):
        open_table(tmp_path / "book")


def test_parquet_from_pandas(tmp_path):
    columns = {"run": pd.Categorical([" a", None, None]), "n": [1.0, np.nan, 3.0], "x": ["1,5", None, "NA"]}
    pd.DataFrame(columns, index=[7, 3, 9]).to_parquet(tmp_path / "frame")
    table = open_table(tmp_path / "frame")
    batch = table.read([0], [2])
    assert table.columns == ["run", "n", "x"]
    assert table.sample() == [["a", "1", "1,5"], ["", "3", "NA"]]
    assert (batch.text[0].to_pylist(), batch.place(1)) == (["a", ""], "row 3")
    np.testing.assert_array_equal(batch.numbers[2], [1.5, np.nan])


@pytest.mark.parametrize(
    ("limit", "value", "form"),
    [
        ("MAX_BYTES", 2000, Form()),
        ("MAX_BYTES", 2000, Form(wrapper="gzip")),
        ("MAX_BYTES", 2000, Form(wrapper="zip")),
        ("MAX_LINE_BYTES", 50, Form()),
        ("MAX_COLUMNS", 1, Form()),
        ("MAX_COLUMNS", 1, Form(kind="parquet")),
        ("MAX_PARQUET_ROWS", 10, Form(kind="parquet")),
        ("MAX_WORKBOOK_BYTES", 10_000, Form(kind="xlsx")),
        ("MAX_WORKSHEET_CELLS", 10, Form(kind="xlsx")),
        ("MAX_NESTING", 0, Form(wrapper="gzip")),
    ],
)
def test_limits(tmp_path, monkeypatch, limit, value, form):
    path = save(tmp_path / "table", ["a", "b"], [["x" * 60, 1.5]] * 50, form)
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=f"table.*limit of {value:,}"):
        open_table(path).read([0])


@pytest.mark.parametrize("wrapper", ["gzip", "zip"])
def test_a_file_that_unpacks_without_end(tmp_path, monkeypatch, wrapper):
    monkeypatch.setattr(limits, "EXPANSION_CHECKED_FROM", 10**5)
    (tmp_path / "bomb").write_bytes(wrapped(b"a,b\n" + b"0,0\n" * 10**6, wrapper))
    with pytest.raises(InputError, match="times its size"):
        open_table(tmp_path / "bomb").read([0])


def test_a_very_long_cell(tmp_path):
    (tmp_path / "long").write_bytes(gzip.compress(b"a\tb\n" + b"1;" * 1_500_000 + b"\t2\nx\t3\n"))
    assert [len(cell) for cell in open_table(tmp_path / "long").read([0]).text[0].to_pylist()] == [3_000_000, 1]
