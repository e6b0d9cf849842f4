import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from pepweave.analyses import TYPES
from pepweave.io.storage.files import write_tsv
from pepweave.output.publishing.captions import table_caption
from pepweave.output.publishing.workbook import write_workbook
from pepweave.runtime.publishing import published_tables

NAMES = ["SEPT2", "1-Mar", "007", "1E5", "=x", "+x", "@x", "{=x}", "https://example.org", "TRUE", "true", "NA", "12"]


def entry(folder, table, kind="differential", analysis="a"):
    path = folder / f"{len(list(folder.iterdir()))}.tsv"
    write_tsv(pd.DataFrame(table), path)
    return {"analysis": analysis, "table": kind, "path": str(path), "file": path.name}


def written(folder, *entries, **limits):
    write_workbook(entries, folder / "out.xlsx", **limits)
    return openpyxl.load_workbook(folder / "out.xlsx")


def test_names_stay_text_numbers_are_numbers_and_flags_are_booleans(tmp_path):
    table = {"gene": NAMES, "id": "12", "unknown": "007", "p_value": 1.5e-200, "significant": True, "se": None}
    sheet = written(tmp_path, entry(tmp_path, table))["a differential"]
    assert [(cell.value, cell.data_type, cell.number_format) for cell in sheet["A"][1:]] == [
        (name, "s", "@") for name in NAMES
    ]
    assert [cell.value for cell in sheet[2]] == ["SEPT2", "12", "007", 1.5e-200, True, None]
    assert [cell.data_type for cell in sheet[2][3:5]] == ["n", "b"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:F14")
    assert not any(cell.hyperlink for cell in sheet["A"])


def test_samples_may_have_any_name(tmp_path):
    header = ["id", "protein", "gene", "gene", "sample", *NAMES]
    table = pd.DataFrame([["1", "2", "3", *[20.5] * (len(header) - 3)]], columns=header)
    sheet = written(tmp_path, entry(tmp_path, table, "abundances"))["a abundances"]
    assert [(cell.value, cell.number_format) for cell in sheet[1]] == [(name, "@") for name in header]
    assert [cell.value for cell in sheet[2]] == table.iloc[0].tolist()


def test_sheet_names_are_legal_and_unique(tmp_path):
    analyses = ["a/b", "a?b", "A:B", "'x'", "[*\\]", "y" * 60 + "1", "y" * 60 + "2", "\N{GRINNING FACE}" * 40, "=1"]
    book = written(tmp_path, *(entry(tmp_path, {"id": [name]}, analysis=name) for name in analyses))
    assert len({name.casefold() for name in book.sheetnames}) == len(analyses) + 1
    assert all(len(name.encode("utf-16-le")) <= 62 and not set(name) & set("[]:*?/\\'") for name in book.sheetnames)
    listed = list(book["Contents"].values)[1:]
    assert [row[1] for row in listed] == [book[row[0]]["A2"].value for row in listed] == analyses


def test_unusual_cells(tmp_path):
    odd = ["a\x01b", "a\nb\tc", "_x0041_", "<r>&</r>", " padded "]
    table = {"id": [*odd, "\N{GRINNING FACE}" * 20_000, "x" * 200_000], "df": [float("inf"), *[3.0] * 6]}
    assert "characters: 2." in written(tmp_path, entry(tmp_path, table))["Contents"]["G2"].value
    with CalamineWorkbook.from_path(tmp_path / "out.xlsx") as book:
        ids, df = zip(*book.get_sheet_by_index(1).to_python()[1:], strict=True)
    assert list(ids[:5]) == odd
    assert [len(text.encode("utf-16-le")) // 2 for text in ids[5:]] == [32_767, 32_767]
    assert df[:2] == ("inf", 3)


@pytest.mark.parametrize(
    ("rows", "columns", "limits"),
    [(1_048_576, 1, {}), (1, 16_385, {}), (6, 2, {"table_cells": 11}), (6, 2, {"workbook_cells": 12})],
)
def test_a_table_that_is_too_large_is_left_out_with_a_note(tmp_path, rows, columns, limits):
    small, large = entry(tmp_path, {"id": ["x"]}, "filtered"), entry(tmp_path, {})
    (tmp_path / large["file"]).write_text(("\t".join("x" * columns) + "\n") * (rows + 1))
    book = written(tmp_path, small, large, **limits)
    assert book.sheetnames == ["Contents", "a filtered"]
    assert book["Contents"]["G3"].value.startswith("Left out")


def test_an_empty_table_keeps_its_header(tmp_path):
    assert list(written(tmp_path, entry(tmp_path, {"id": [], "se": []}))["a differential"].values) == [("id", "se")]


def test_the_same_tables_give_the_same_bytes(tmp_path):
    entries = [entry(tmp_path, {"gene": NAMES})]
    assert written(tmp_path, *entries).properties.modified.year == 2000
    write_workbook(entries, tmp_path / "again.xlsx")
    assert (tmp_path / "again.xlsx").read_bytes() == (tmp_path / "out.xlsx").read_bytes()


def test_every_main_table_has_a_caption():
    assert all(table_caption(table).endswith(".") for kind in TYPES for table in published_tables(kind))
