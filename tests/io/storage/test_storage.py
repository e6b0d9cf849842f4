from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.errors import InputError
from pepweave.io.storage import parquet
from pepweave.io.storage.files import read_tsv, whole_file, write_tsv
from pepweave.io.storage.matrices import read_matrix, write_matrix
from pepweave.models.stored import read_fit, write_fit
from pepweave.simulate.label_free import simulate_study
from tests.helpers import small_matrix


def test_a_matrix_comes_back_whole(tmp_path):
    matrix = small_matrix([[1, np.nan, 3], [np.nan, 5, 6]], condition=["NA", "", "01"])
    matrix = replace(matrix.with_values(np.array([[1, 2, 3], [np.nan, 5, 6]])), layers={"snr": np.ones((2, 3))})
    matrix = matrix.drop_features(np.array([False, False]), step="filter", reason="none").warning("mind this")
    write_matrix(matrix, tmp_path / "m.parquet")
    back = read_matrix(tmp_path / "m.parquet")
    np.testing.assert_array_equal(back.values, matrix.values)
    assert back.observed.tolist() == [[True, False, True], [False, True, True]]
    assert back.samples.equals(matrix.samples) and back.features.equals(matrix.features)
    assert (back.removals, back.messages, list(back.layers)) == (matrix.removals, matrix.messages, ["snr"])
    assert read_matrix(tmp_path / "m.parquet", samples=["s2", "other"]).values.tolist() == [[3], [6]]


def test_a_matrix_of_several_tiles_comes_back_whole(tmp_path):
    matrix = simulate_study(np.random.default_rng(0), proteins=1000, replicates=20).matrix
    write_matrix(matrix, tmp_path / "m.parquet")
    np.testing.assert_array_equal(read_matrix(tmp_path / "m.parquet").values, matrix.values)


def test_a_fit_comes_back_whole(tmp_path):
    fit = prepare(simulate_study(np.random.default_rng(0), proteins=20).matrix, preset="berg2019").steps["fit"]
    write_fit(fit, tmp_path / "f.parquet")
    back = read_fit(tmp_path / "f.parquet")
    pd.testing.assert_frame_equal(back.table, fit.table)
    np.testing.assert_array_equal(back.draws["statistic"], fit.draws["statistic"])


def test_newer_and_damaged_files_are_refused(tmp_path, monkeypatch):
    path = tmp_path / "m.parquet"
    with monkeypatch.context() as patch:
        patch.setattr(parquet, "FORMAT_VERSION", 99)
        write_matrix(small_matrix([[1]]), path)
    with pytest.raises(InputError, match="format version is 99"):
        read_matrix(path)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="damaged"):
        read_matrix(path)


def test_result_tables_keep_names_as_text(tmp_path):
    table = pd.DataFrame({"id": ["NA", "007", ""], "p": [0.5, np.nan, 1e-300], "significant": [True, False, True]})
    write_tsv(table, tmp_path / "t.tsv")
    assert (tmp_path / "t.tsv").read_text().splitlines()[1:3] == ["NA\t0.5\ttrue", "007\t\tfalse"]
    pd.testing.assert_frame_equal(read_tsv(tmp_path / "t.tsv"), table)


def test_every_kind_of_cell_is_written_as_pandas_would(tmp_path, monkeypatch):
    monkeypatch.setattr("pepweave.io.storage.files._CELLS_AT_ONCE", 14)
    table = pd.DataFrame(
        {
            "text": pd.array(['a "b"\tc', None, "é\nx"], dtype="str"),
            "number": [1 / 3, np.nan, -np.inf],
            "count": pd.array([1, None, 10**14], dtype="Int64"),
            "whole": [1, 2, 3],
            "level": pd.Categorical(["a", None, "b"]),
            "mixed": [0.5, np.nan, "x"],
            "flag": pd.array([True, None, False], dtype="boolean"),
        }
    ).rename(columns={"whole": "number"})
    write_tsv(table, tmp_path / "t.tsv")
    expected = table.assign(flag=["true", "", "false"]).to_csv(sep="\t", index=False, float_format="%.12g")
    assert (tmp_path / "t.tsv").read_text(encoding="utf-8") == expected


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "t.tsv").write_text("old")
    with pytest.raises(OSError, match="full"), whole_file(tmp_path / "t.tsv") as partial:
        partial.write_text("half")
        raise OSError("the disk is full")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
