"""The checks of pools, blanks and run order, and the filter on the pools, on simulated cohorts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from openpyxl import load_workbook

import pepweave
from pepweave.assessment.qc.pca import place_among, principal_components
from pepweave.assessment.qc.unmarked import guess_roles
from pepweave.io.sheets.roles import roles
from pepweave.io.storage.results import as_read_back
from pepweave.plan.starter.project import start_project
from pepweave.preprocessing.controls.precision import filter_on_pools, pooled_cvs
from tests.cohorts import with_runs
from tests.helpers import real_matrix, shared, small_matrix
from tests.workflow.running import run

nan = np.nan


def cohort(*, carried=0.0, batch_sd=0.0, features=300, seed=0):
    """Two batches, each run as pool, 3 samples, blank, pool, 3 samples, pool. The order starts again in the second."""
    rng = np.random.default_rng(seed)
    kinds = np.array(["qc", "", "", "", "blank", "qc", "", "", "", "qc"] * 2)
    values = rng.normal(22, 2, (features, 1)) + rng.normal(0, 0.1, (features, 20)) + rng.normal(0, 0.3, 20)
    values += rng.normal(0, 0.5, values.shape) * (kinds == "") + rng.normal(0, batch_sd, (features, 2)).repeat(10, 1)
    values[:, [4, 14]] = values[:, [3, 13]] + np.log2(carried) if carried else nan
    conditions = np.full(20, "", dtype="U1")
    conditions[kinds == ""] = list("ab" * 6)
    order = [str(number) for number in range(1, 11)] * 2
    proteins = [f"P{row // 2}" for row in range(features)]
    sheet = {"condition": conditions, "role": kinds, "batch": "1" * 10 + "2" * 10, "run_order": order}
    return small_matrix(values, proteins=proteins, **{name: list(map(str, cells)) for name, cells in sheet.items()})


def tables_of(matrix, **keys):
    return pepweave.prepare(matrix, design="~ condition + batch", statistics="moderated_t", **keys).tables


def test_cvs_are_pooled_within_groups():
    values = np.log2([[9, 10, 11, 80, 100, 120], [1, 2, nan, nan, nan, nan]])
    np.testing.assert_allclose(pooled_cvs(values, np.repeat([0, 1], 3)), [np.sqrt((0.1**2 + 0.2**2) / 2), nan])


def test_further_samples_are_projected_on_the_components():
    rng = np.random.default_rng(0)
    values, further = rng.normal(size=(50, 8)), rng.normal(size=(50, 2))
    scores, mean = principal_components(values)[0], values.mean(axis=1, keepdims=True)
    loadings = (values - mean) @ scores / (scores**2).sum(axis=0)
    np.testing.assert_allclose(place_among(values, scores, further), (further - mean).T @ loadings)


def test_a_clean_cohort_shows_its_precision_and_draws_no_warning():
    tables = tables_of(cohort(batch_sd=0.6, carried=0.001))
    assert tables["warnings"].empty
    cv = tables["cv"].set_index(["condition", "stage"])["cv_p50"]
    assert cv["QC within batches", "after"] == pytest.approx(0.1 * np.log(2), rel=0.2)
    assert cv["QC within batches", "after"] < cv["QC pool", "after"] < cv["a", "after"]
    runs = as_read_back(tables["injections"])
    assert runs["position"].tolist() == list(range(1, 21))
    assert runs["log2_level"][4] - runs["log2_level"][3] == pytest.approx(np.log2(0.001))


# By default it is only near: a pool is levelled without the design, and its features are not weighted.
@pytest.mark.parametrize(("keys", "within"), [({"normalization": "median", "rollup": "mean"}, 1e-6), ({}, 0.3)])
def test_a_pool_that_copies_a_sample_lies_on_it_and_moves_no_axis(keys, within):
    matrix = cohort(batch_sd=0.6)
    plain = tables_of(matrix, **keys)["pca"]
    matrix.values[:, 0] = matrix.values[:, 1] + 1
    tables = tables_of(matrix, **keys)
    pd.testing.assert_frame_equal(tables["pca"], plain)
    pool, sample = tables["pca_pools"].query("sample == 's0'"), plain.query("sample == 's1'")
    np.testing.assert_allclose(pool["score"], sample["score"], atol=within)


def test_carry_over_is_measured_and_traced():
    tables = tables_of(cohort(carried=0.03))
    carried = tables["carry_over"]
    assert carried["previous"].tolist() == ["s3", "s13"]
    np.testing.assert_allclose(carried[["previous_share", "previous_correlation"]], [[0.03, 1]] * 2)
    assert "resembles the run before it" in tables["warnings"].set_index("check")["text"]["carry_over"]


def test_a_bad_pool_noisy_pools_and_a_muddled_order_are_named():
    matrix, rng = cohort(), np.random.default_rng(1)
    matrix.values[:, 5] += rng.normal(0, 0.5, 300)
    assert tables_of(matrix)["warnings"][["check", "sample"]].to_numpy().tolist() == [["pool", "s5"]]
    matrix.values[:] += rng.normal(0, 0.8, matrix.values.shape)
    matrix = replace(matrix, samples=matrix.samples.drop(columns="batch"))
    assert {"pool_cv", "run_order"} <= set(pepweave.prepare(matrix).tables["warnings"]["check"])


def test_the_filter_takes_noisy_features_and_spares_batch_effects_and_gaps():
    matrix = cohort(batch_sd=1)
    pools = np.flatnonzero(matrix.samples["role"] == "qc")
    matrix.values[:20, pools] += [1, 0, -1] * 2
    matrix.values[20:30, pools] = nan
    matrix = matrix.with_values(matrix.values)
    tables = tables_of(matrix, filter={"max_qc_cv": 0.3}, level="feature")
    assert set(tables["differential"]["id"]) == {f"f{row}" for row in range(20, 300)}
    assert tables["filtered"].iloc[-1].tolist() == ["filter", "CV in the QC pools above 30% within batches", 20, 280]
    assert tables["messages"]["text"].str.contains("^10 features have too few|Across batches").sum() == 2
    assert "removed nothing" in filter_on_pools(matrix.part(["s0", "s1", "s2"]), max_qc_cv=0.3).messages[0].text


def test_with_one_pool_in_each_batch_the_filter_allows_for_batches_and_warns():
    rng = np.random.default_rng(0)
    values = 20 + rng.normal(0, 1, (200, 4)).repeat(6, axis=1) + rng.normal(0, 0.1, (200, 24))
    matrix = small_matrix(values, batch=np.repeat(list("abcd"), 6).tolist(), role=["qc", *[""] * 5] * 4)
    kept = filter_on_pools(matrix, max_qc_cv=0.3)
    assert len(kept.features) == 200
    assert kept.messages[0].level == "warning"


def named(names, *, tight="", faint=""):
    rng, names = np.random.default_rng(0), names.split()
    spread = [0.1 if tight and tight in name else 0.5 for name in names]
    levels = [-8 * bool(faint and faint in name) for name in names]
    return small_matrix(rng.normal(22, 2, (100, 1)) + rng.normal(levels, spread, (100, len(names))), sample=names)


STUDY = "wt_1 wt_2 wt_3 ko_1 ko_2 ko_3 "


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        (named(STUDY + "QC1 QC2 Blank", tight="QC", faint="Blank"), {"QC1": "qc", "QC2": "qc", "Blank": "blank"}),
        (named(STUDY + "batch1_pool batch2_pool", tight="pool"), {"batch1_pool": "qc", "batch2_pool": "qc"}),
        (named(STUDY + "QC_1 QC_2 QC_3"), {}),  # as varied as a tissue
        (named(STUDY + "blank_1 blank_2"), {}),  # untreated cells
        (named(STUDY + "blank_1 blank_2 blank_3", faint="blank"), {}),  # beads alone
        (named(STUDY + "wt_pool_1 wt_pool_2", tight="pool"), {}),
        (named("QC_1 QC_2 QC_3 cortex_1 cortex_2 cortex_3", tight="QC"), {}),
    ],
)
def test_roles_are_guessed_only_where_names_and_values_agree(matrix, expected):
    assert guess_roles(matrix, matrix.samples["sample"].str.rstrip("_123"))[0] == expected


def test_a_tmt_pool_is_not_guessed():
    matrix = named(STUDY + "pool1 pool2", tight="pool")
    matrix = replace(matrix, samples=matrix.samples.assign(channel="126"))
    assert guess_roles(matrix, matrix.samples["sample"]) == ({}, [])


def write(matrix, path):
    table = pd.DataFrame(np.exp2(matrix.values), columns=matrix.sample_names)
    pd.concat([matrix.features[["feature", "protein"]], table], axis=1).to_csv(path, sep="\t", index=False)
    return str(path)


def test_init_proposes_roles_and_guesses_the_conditions_without_them(tmp_path):
    matrix = named("QC1 Blank " + STUDY + "QC2 QC3", tight="QC", faint="Blank")
    told = start_project([write(matrix, tmp_path / "data.tsv")], tmp_path, {})
    sheet = pepweave.read(tmp_path / "data.tsv", tmp_path / "config/samples.tsv").samples
    assert roles(sheet).tolist() == [*["sample"] * 6, "qc", "blank", "qc", "qc"]
    assert sheet["condition"].tolist() == [*["wt"] * 3, *["ko"] * 3, *[""] * 4]
    assert sum("their `role` is" in line for line in told) == 2


def test_a_blank_that_the_export_lacks_counts_as_empty(tmp_path):
    matrix = cohort()
    export = write(matrix.take_samples(np.arange(20) != 4), tmp_path / "data.tsv")
    read = pepweave.read(export, matrix.samples).matrix
    assert not read.observed[:, 4].any()
    assert any('"s4" is not in the export' in each.text for each in read.messages)


def test_unmarked_pools_are_warned_of():
    pools = cohort().values[:, [0, 5, 9]]
    study = cohort().take_samples((cohort().samples["role"] == "").to_numpy())
    matrix = with_runs(study, pools, sample=["x", "y", "z"], condition="QC")
    assert "role" in set(pepweave.prepare(matrix).tables["warnings"]["check"])


@pytest.mark.slow
def test_the_shared_case_is_calibrated_once_its_pools_are_marked():
    case = shared("cases", "qc-pools-in-the-sheet")
    sheet = pd.read_csv(case / "config/samples.tsv", sep="\t")
    marked, without = sheet.assign(role=sheet["condition"]), sheet[sheet["condition"] != "QC"]
    plain, *results = (pepweave.prepare(case / "data.tsv", samples=each).tables for each in (sheet, marked, without))
    assert '"QC_1"' in plain["warnings"].set_index("check")["text"]["role"]
    pd.testing.assert_frame_equal(*(each["differential"] for each in results))


@pytest.mark.slow
def test_real_pools_vary_less_than_patients():
    matrix = real_matrix("cohort_covid_plasma")
    sheet = matrix.samples.rename(columns={"outcome": "condition"})
    assert list(guess_roles(matrix, sheet["condition"])[0]) == sheet["sample"][sheet["condition"] == "pool"].tolist()
    tables = tables_of(replace(matrix, samples=sheet.assign(role=sheet["condition"].replace("pool", "qc"))))
    assert tables["pools"]["pool_cv"].median() < 0.7 * tables["pools"]["sample_cv"].median()
    assert tables["pca_pools"]["sample"].nunique() == 7


@pytest.mark.slow
def test_the_workflow_shows_the_controls(tmp_path):
    matrix = cohort(carried=0.03, features=100).take_samples(np.array([0, 1, 2, 3, 4, 5, 6, 9]))
    write(matrix, tmp_path / "data.tsv")
    (tmp_path / "config").mkdir()
    matrix.samples.to_csv(tmp_path / "config/samples.tsv", sep="\t", index=False)
    config = {"datasets": {"d": {"path": "data.tsv", "samples": "config/samples.tsv"}}}
    config["analyses"] = {"a": {"filter": {"max_qc_cv": 0.1}}}
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump(config))
    run(tmp_path)
    results = tmp_path / "results"
    page = (results / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("Carry-over into blanks", "Depth and level", "samples/d/s4/qc.html"))
    assert "in no fit" in (results / "samples/d/s0/qc.html").read_text(encoding="utf-8")
    assert "CV in the QC pools above 10%" in (methods := (results / "methods.txt").read_text(encoding="utf-8"))
    assert "blanks, n = 4" in methods
    rows = list(load_workbook(results / "results.xlsx")["a sample_sheet"].values)
    assert [row[-1] for row in rows[:6]] == ["used_as", "qc", "sample", "sample", "sample", "blank"]
