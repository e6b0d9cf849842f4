"""QC pools and blanks are in no fit, and stand beside the normalized samples."""

import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.arrays import mean_observed
from pepweave.errors import InputError
from pepweave.io.sheets.roles import batches, roles, run_order, sequences
from pepweave.io.sheets.sheet import read_sheet
from pepweave.simulate.label_free import simulate_study
from tests.cohorts import with_controls, with_runs
from tests.helpers import ROOT, small_matrix

STUDY = simulate_study(np.random.default_rng(1), proteins=80, batches=2).matrix
TYPES = {
    "label_free": {"design": "~ condition + batch", "filter": {"min_per_condition": 2}},
    "pulldown": {"type": "pulldown", "control": "IgG"},
    "time_course": {"type": "timecourse", "time": "time", "replicate": "replicate"},
    "cell_cycle": {"type": "similarity", "references": ["SIM00001"]},
    "labelled": {"type": "ratio", "block": "replicate"},
    "cohort": {"type": "metaprotein", "outcome": {"column": "outcome", "positive": "responder"}},
}


@pytest.mark.parametrize("example", TYPES)
def test_results_are_as_without_the_controls(example):
    folder = ROOT / "resources/example" / example
    matrix = pepweave.read(next(folder.glob("features.tsv*")), folder / "samples.tsv").matrix
    matrix = matrix.take_features(np.arange(min(600, len(matrix.values))))
    plex = {"plex": matrix.samples["plex"][0]} if "plex" in matrix.samples else {}
    plain, mixed = (pepweave.prepare(each, **TYPES[example]) for each in (matrix, with_controls(matrix, **plex)))
    np.testing.assert_array_equal(mixed.steps["tested"].values, plain.steps["tested"].values)
    if example != "cohort":  # its fit is slow, and sees only that matrix
        for name in (plain.analysis.traits.listings[0], "filtered", "samples"):
            pd.testing.assert_frame_equal(mixed.tables[name], plain.tables[name])
        added = set(mixed.tables["warnings"]["text"]) - set(plain.tables["warnings"]["text"])
        assert all("First consider a `normalization`" in text for text in added)  # where the type's default is none
    assert "with_controls" not in plain.steps


@pytest.mark.parametrize("method", ["mode", "median", "quantile", "loess", "none"])
def test_pools_are_levelled_and_blanks_are_not(method):
    read = with_controls(STUDY.take_features(STUDY.observed.all(axis=1)))  # gaps would move a sample's median
    steps = pepweave.prepare(read, design="~ condition + batch", normalization=method).steps
    both, normalized = steps["with_controls"], steps["normalized"]
    assert both.sample_names == [*STUDY.sample_names, "pool0", "pool1", "pool2", "pool3", "wash"]
    assert both.features.equals(normalized.features)
    np.testing.assert_array_equal(both.values[:, :8], normalized.values)
    np.testing.assert_array_equal(both.values[:, -1], read.values[both.rows_in(read), 4])
    levels = np.nanmedian(both.values[:, 8:12] - mean_observed(normalized.values)[:, None], axis=0)
    assert levels == pytest.approx([1, -0.5, 0, 0.3] if method == "none" else [levels.mean()] * 4, abs=0.08)
    assert method == "none" or abs(levels.mean()) < 0.25


def test_an_empty_pool_stops_nothing():
    read = with_runs(STUDY, np.full((len(STUDY.values), 1), np.nan), sample=["failed"], role=["qc"])
    result = pepweave.analyze(read)
    assert not result.steps["with_controls"].observed[:, -1].any()


def test_a_subset_keeps_the_controls_that_are_not_of_another_level():
    read = with_controls(STUDY, condition="QC", batch=[*STUDY.samples["batch"].unique(), "", "", ""])
    subset = {"condition": ["control", "treated"], "batch": [read.samples["batch"][0]]}
    assert pepweave.prepare(read, subset=subset).analysis.controls == ["pool0", "pool2", "pool3", "wash"]
    with pytest.raises(InputError, match="only runs with the `role` qc or blank"):
        pepweave.prepare(read, subset={"condition": ["QC"]})


@pytest.mark.parametrize(("other", "controls"), [("ref", ["pool0", "pool1"]), ("extra", [])])
def test_a_pool_is_the_reference_only_for_want_of_another(other, controls):
    rng = np.random.default_rng(2)
    values = rng.normal(20, 2, (60, 1)) + rng.normal(0, 0.1, (60, 8)) + rng.normal(0, 2, (60, 2)).repeat(4, axis=1)
    sheet = {"plex": "11112222", "condition": ["a", "b", other, "pool"] * 2, "role": ["", "", "", "qc"] * 2}
    matrix = small_matrix(values, **sheet, sample=["a1", "b1", "r1", "pool0", "a2", "b2", "r2", "pool1"])
    steps = pepweave.prepare(matrix, normalization="reference_channel").steps
    assert ("with_controls" in steps) == bool(controls)
    if controls:
        assert np.diff(steps["with_controls"].part(controls).values).std() < 0.3  # the plexes differ by 2.8


def test_orders_may_start_again_in_each_batch():
    sheet = pd.DataFrame({"Role": ["", "QC", "patient", "x"], "Batch": ["a", "", "b", "b"], "Run Order": list("1256")})
    assert roles(sheet).tolist() == ["sample", "qc", "sample", "sample"]
    assert (batches(sheet).tolist(), set(sequences(sheet))) == (list("aabb"), {""})
    again = sheet.assign(**{"Run Order": ["1", "2", "1", ""]})
    assert sequences(again).tolist() == ["a", "", "b", "b"]
    np.testing.assert_array_equal(run_order(again), [1, 2, 1, np.nan])
    with pytest.raises(InputError, match="must number the runs"):
        run_order(sheet.assign(**{"Run Order": "first"}))


def test_the_rows_of_one_sample_have_one_role(tmp_path):
    (path := tmp_path / "s.csv").write_text("sample,fraction,Role\np,1,QC\np,2,qc\ns,1,\n")
    assert roles(read_sheet(path).samples).tolist() == ["qc", "sample"]
    path.write_text("sample,fraction,role\np,1,qc\np,2,\n")
    with pytest.raises(InputError, match="another `role`"):
        read_sheet(path)
