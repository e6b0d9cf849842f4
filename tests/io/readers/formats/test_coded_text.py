"""Text that a Parquet file stores as codes reads like the same text in a plain file."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats import scanning
from pepweave.io.tables import limits, open_table


def untidy_report():
    rng = np.random.default_rng(0)
    precursor = rng.integers(0, 40, 3000)
    frame = pd.DataFrame(
        {
            "Run": rng.choice(["b", " b", "a ", "é", None], 3000),
            "Precursor.Id": [f"PEP{each}" + " " * (row % 2) for row, each in enumerate(precursor)],
            "Protein.Group": [f"P{each // 3}" if each else None for each in precursor],
            "Genes": [f"G{each // 3}" if each > 5 else None for each in precursor],
            "Precursor.Quantity": rng.integers(100, 10**6, 3000).astype(float),
            "Q.Value": rng.choice([0.001, 0.5], 3000),
            "RT": rng.integers(5, 90, 3000).astype(float),
        }
    )
    frame.iloc[1500] = None
    return frame


@pytest.mark.parametrize("categorical", [False, True])
def test_coded_parquet_reads_like_text(tmp_path, monkeypatch, categorical):
    frame = untidy_report()
    frame.to_csv(tmp_path / "report.tsv", sep="\t", index=False)
    if categorical:  # sorted entries, and one that no row uses
        for name in ("Run", "Precursor.Id", "Protein.Group"):
            frame[name] = pd.Categorical(frame[name], ["unused", *sorted(frame[name].dropna().unique())])
    frame.to_parquet(tmp_path / "report.parquet", row_group_size=990)
    expected = read_export(tmp_path / "report.tsv", ReadOptions(repeats="sum"))
    monkeypatch.setattr(limits, "BATCH_CELLS", 2000)
    monkeypatch.setattr(scanning, "_CHUNK_CELLS", 4000)

    batch = next(open_table(tmp_path / "report.parquet").batches([0, 1, 2], coded=[0, 1]))
    assert [isinstance(cells, pa.DictionaryArray) for cells in batch.text.values()] == [True, True, False]
    found = read_export(tmp_path / "report.parquet", ReadOptions(repeats="sum"))
    pd.testing.assert_frame_equal(found.features, expected.features)
    pd.testing.assert_frame_equal(found.columns, expected.columns)
    np.testing.assert_array_equal(found.values, expected.values)
    assert found.removals == expected.removals
