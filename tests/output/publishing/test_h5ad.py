"""`abundances.h5ad`, as anndata reads it."""

import anndata
import h5py
import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.output.publishing.annotated import h5ad_file

SAMPLES = ["007", "NA", "a/b", "µ", "id", "1.0", "x", "y"]
SHEET = pd.DataFrame(
    {"sample": SAMPLES, "condition": ["wt", "k/o"] * 4, "batch": ["01"] * 4 + ["02"] * 4, "run_order": list("12345678")}
    | {"mg/ml": list("abcdefgh"), "mg_ml": "", "_index": "z"}
)


@pytest.fixture(scope="module")
def result():
    values = 2 ** np.random.default_rng(1).normal(20, 1, (30, 8))
    values[0, 0] = np.nan
    table = pd.DataFrame(values, ["NA", "001", *(f"P{row}" for row in range(28))], SAMPLES)
    return pepweave.prepare(table, samples=SHEET, design="~ condition + batch")


def write(result, path):
    paths = {name: path.with_name(f"{name}.tsv") for name in result.analysis.annotated_tables}
    for name, each in paths.items():
        result.save(name, each)
    h5ad_file(tables=paths, kind=result.analysis.kind, numeric=[], output=path)
    return path


def test_it_holds_the_values_the_sheet_and_the_results(result, tmp_path):
    data, direct = anndata.read_h5ad(write(result, tmp_path / "a.h5ad")), result.to_anndata()
    np.testing.assert_allclose(data.X.T, result.tables["abundances"].iloc[:, 3:])
    np.testing.assert_allclose(data.layers["adjusted"].T, result.tables["abundances_adjusted"].iloc[:, 3:])
    assert list(data.obs_names) == SAMPLES and list(data.var_names) == result.tables["abundances"].iloc[:, 0].tolist()
    assert data.obs["batch"].tolist() == SHEET["batch"].tolist() and data.obs["run_order"].sum() == 36
    assert data.obs["mg_ml_"].tolist() == list("abcdefgh") and list(data.obs) == list(direct.obs)
    tests = result.tables["differential"].set_index("id").loc[data.var_names]
    np.testing.assert_allclose(data.varm["k%2Fo_vs_wt"]["p_value"], tests["p_value"])
    assert data.varm["k%2Fo_vs_wt"]["significant"].dtype == bool
    assert data.uns["pepweave"]["format_version"] == 1


def test_its_bytes_repeat_and_its_encodings_are_those_that_every_reader_knows(result, tmp_path):
    assert write(result, tmp_path / "a.h5ad").read_bytes() == write(result, tmp_path / "b.h5ad").read_bytes()
    kinds, times = set(), set()
    with h5py.File(tmp_path / "a.h5ad") as file:
        file.visititems(lambda _, each: kinds.add(each.attrs["encoding-type"]))
        file.visititems(lambda _, each: times.add(h5py.h5g.get_objinfo(each.id).mtime))
    assert kinds == {"array", "string-array", "categorical", "dataframe", "dict", "string", "numeric-scalar"}
    assert times == {0}
