"""Invented matrices with the annotation rows that Perseus writes."""

import numpy as np
import pytest

from pepweave.errors import InputError
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.plan.starter.sheet import draft_sheet
from tests.io.readers.formats.examples import column_names, read, removed, rows_of
from tests.io.tables.saving import Form, save

MATRIX = """LFQ intensity a | LFQ intensity b | Reverse | LFQ intensity pool | Intensity a | Majority protein IDs
#!{Description}~ | ~ | ~ | ~ | ~ | ~
#!{Type}E | E | C | N | N | T
#!{C:Group1}wt | ko | ~ | ~ | ~ | ~
20.5 | NaN | ~ | 9000 | 8000 | P1
21.5 | 22.25 | ~ | 9000 | 8000 | P2
21.5 | 22.25 | + | 9000 | 8000 | P3""".replace("}~", "}")
VALUES = [[20.5, np.nan], [21.5, 22.25]]


@pytest.mark.parametrize("form", [Form(), Form(kind="xlsx"), Form(delimiter=",", quote_all=True, newline="\r\n")])
def test_only_main_columns_are_samples_and_the_engines_filters_hold(tmp_path, form):
    header, *rows = rows_of(MATRIX)
    export = read_export(save(tmp_path / "matrix", header, rows, form), ReadOptions(scale="log2"))
    np.testing.assert_array_equal(export.values, VALUES)
    assert (column_names(export), removed(export)) == (["a", "b"], {"decoys": 1})
    assert list(draft_sheet([export], ["matrix"]).rows["condition"]) == ["wt", "ko"]
    assert any("imputed" in each.text for each in export.messages if each.level == "warning")


def test_the_scale_is_never_guessed(tmp_path):
    with pytest.raises(InputError, match="look like logarithms"):
        read(tmp_path, MATRIX)


@pytest.mark.parametrize(("name", "columns"), [("Majority protein IDs", {}), ("Name", {"protein": "Name"})])
def test_renamed_columns(tmp_path, name, columns):
    text = MATRIX.replace("LFQ intensity ", "").replace("Majority protein IDs", name)
    export = read(tmp_path, text, scale="log2", columns=columns)
    assert column_names(export) == ["a", "b"]
    np.testing.assert_array_equal(export.values[:2], VALUES)


def test_a_bad_cell_is_placed_by_its_line_in_the_file(tmp_path):
    with pytest.raises(InputError, match="line 5"):
        read(tmp_path, MATRIX.replace("20.5", "x"), scale="log2")


def test_main_ratios_are_not_called_intensities(tmp_path):
    text = "Ratio H/L a | Intensity L a | Intensity H a | Protein IDs\n#!{Type}E | N | N | T\n-1.5 | 900 | 300 | P1"
    export = read(tmp_path, text, scale="log2")
    assert (column_names(export), export.values[0, 0]) == (["a:heavy/light"], -1.5)
    assert 'The quantity is "Ratio"' in export.messages[0].text
