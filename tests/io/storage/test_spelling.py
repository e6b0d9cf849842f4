import csv
from io import StringIO

import numpy as np
import pandas as pd

from pepweave.io.storage.spelling import spelled_rows


def test_numbers_are_spelled_as_python_does():
    rng = np.random.default_rng(0)
    any_size = rng.normal(size=20_000) * 10.0 ** rng.integers(-8, 14, 20_000)
    ties = (rng.integers(10**11, 10**12, 5_000) + 0.5) / 10.0 ** rng.integers(3, 16, 5_000)
    powers = 10.0 ** np.arange(-6, 14)[:, None] * [1, 1 - 1e-16, 1 - 4e-13, 1 - 6e-13, 1 + 1e-15]
    values = np.concatenate([any_size, any_size.round(2), ties, powers.ravel(), [0, -0.0, np.inf, -np.inf, 5e-324]])
    assert spelled_rows(pd.DataFrame({"x": values})).split() == [f"{each:.12g}" for each in values]


def test_every_kind_of_cell_reads_back():
    table = pd.DataFrame(
        {
            "text": pd.Series(['a "b"', "tab\there", "two\nlines", "one\rline", None], dtype="str"),
            "mixed": pd.Series([1, "é", None, np.nan, 2.5], dtype=object),
            "flag": pd.array([True, False, None, True, True], dtype="boolean"),
            "count": pd.array([1, -2, None, 0, 10**15], dtype="Int64"),
            "level": pd.Categorical(["u", "v", None, "u", "u"]),
            "number": np.array([0.5, np.nan, 2, -1e-7, 3], dtype=float),
        }
    )
    assert list(csv.reader(StringIO(spelled_rows(table), newline=""), delimiter="\t")) == [
        ['a "b"', "1", "true", "1", "u", "0.5"],
        ["tab\there", "é", "false", "-2", "v", ""],
        ["two\nlines", "", "", "", "", "2"],
        ["one\rline", "", "true", "0", "u", "-1e-07"],
        ["", "2.5", "true", "1000000000000000", "u", "3"],
    ]


def test_a_lone_empty_cell_is_no_empty_line():
    assert spelled_rows(pd.DataFrame({"x": [1.0, np.nan]})) == '1\n""\n'
