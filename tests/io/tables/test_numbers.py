"""Spellings of numbers, and how a column's decimal mark is settled."""

import numpy as np
import pyarrow as pa
import pytest

from pepweave.errors import InputError
from pepweave.io.tables import limits, open_table, parse_numbers
from pepweave.io.tables.numbers import MISSING, to_floats


def column(tmp_path, content, **options):
    (tmp_path / "table").write_text(content)
    table = open_table(tmp_path / "table", **options)
    return table.read(numbers=[1]).numbers[1].tolist()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["0", "+2", "1E3", "-Inf", "Infinity", " .5 ", "\u22121e\u22122"], [0, 2, 1000, -np.inf, np.inf, 0.5, -0.01]),
        (["1,234", "0,5", "2,5E+03"], [1.234, 0.5, 2500]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234", "1.234,5"], [1234, 1234.5]),
        (["1 234,5", "1\xa0234", "1'234"], [1234.5, 1234, 1234]),
        (["12,34,567.5"], [1234567.5]),
        (["0,123"], [0.123]),
        (["1.234"], [1.234]),
        ([], []),
    ],
)
def test_spellings(cells, expected):
    assert parse_numbers(cells).tolist() == expected


@pytest.mark.parametrize("gap", ["", "NA", "-"])
def test_whole_numbers_with_gaps(gap):
    cells = [str(number) if number % 3 else gap for number in range(20)]
    np.testing.assert_array_equal(parse_numbers(cells), [number if number % 3 else np.nan for number in range(20)])
    np.testing.assert_array_equal(to_floats(pa.array(cells)[10:13], "."), [10, 11, np.nan])
    assert np.isnan(parse_numbers([gap] * 3)).all()


def test_missing():
    assert np.isnan(parse_numbers([*MISSING, *map(str.upper, MISSING)])).all()


@pytest.mark.parametrize("cell", ["abc", "1,2,3", "1 2", "0x10", "1_000", "5%", "1e", "<0.1", "01.02.2024", "TRUE"])
def test_text_is_no_number(cell):
    with pytest.raises(InputError, match="is not a number"):
        parse_numbers(["1", cell])


def test_the_option_settles_only_what_is_open():
    with pytest.raises(InputError, match=r'"1,234".*decimal: ","'):
        parse_numbers(["1,234", "12"])
    assert parse_numbers(["1,234"], decimal=".")[0] == 1234
    assert parse_numbers(["1,234"], decimal=",")[0] == 1.234
    assert parse_numbers(["1.234", "0.5"], decimal=",")[0] == 1.234


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a\tb\nx\t1.234\n", 1.234),
        ("a\tb\n2,3\t1.234\n", 1.234),
        ("a;b\n0.5;1.234\n", 1.234),
        ("a;b\n10,25;1,234\n", 1.234),
        ("a\tb\n1,234.5\t1,234\n", 1234),
    ],
)
def test_other_columns_decide(tmp_path, content, expected):
    assert column(tmp_path, content) == [expected]


@pytest.mark.parametrize(
    "content", ["a\tb\nx\t1,234\n", "a\tb\n0.5\t1,234\n", "a\tb\n10,25\t1.234\n", "a;b\nx;1.234\n", 'a,b\nx,"1,234"\n']
)
def test_ambiguous_columns_are_refused(tmp_path, content):
    with pytest.raises(InputError, match=r'line 2, column "b": "1.234".*decimal: "\."'):
        column(tmp_path, content)
    assert column(tmp_path, content, decimal=".") == [1.234 if "1.234" in content else 1234]


@pytest.mark.parametrize(
    ("early", "late", "expected"), [("1.234", "1.234,5", 1234), ("1,234", "0,5", 1.234), ("1,234", "0.5", 1234)]
)
def test_the_first_batch_waits_for_late_evidence(tmp_path, monkeypatch, early, late, expected):
    monkeypatch.setattr(limits, "BLOCK_BYTES", 500)
    (tmp_path / "table").write_text("a\tb\n" + f"0.5\t{early}\n" * 1000 + f"0.5\t{late}\n")
    first = next(open_table(tmp_path / "table").batches(numbers=[0, 1]))
    assert first.size < 100
    assert set(first.numbers[1]) == {expected}


@pytest.mark.parametrize(("late", "message"), [("2,5", "does not fit the decimal point"), ("oops", "is not a number")])
def test_a_late_bad_cell_is_placed(tmp_path, monkeypatch, late, message):
    monkeypatch.setattr(limits, "BLOCK_BYTES", 500)
    with pytest.raises(InputError, match=f'line 1002, column "b": "{late}" {message}'):
        column(tmp_path, "a\tb\n" + "x\t0.5\n" * 1000 + f"x\t{late}\n")
