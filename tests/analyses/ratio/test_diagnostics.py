import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pepweave import prepare
from pepweave.analyses.ratio.columns import ratio_columns
from pepweave.analyses.ratio.describe_results import run_groups
from pepweave.analyses.ratio.diagnostics_tables import diagnostic_tables
from pepweave.analyses.ratio.plan import RATIO_TABLES
from pepweave.analyses.ratio.run_page import run_page, run_values
from pepweave.assessment.qc.step import quality_tables
from pepweave.assessment.qc.study import StudyDesign
from pepweave.assessment.summary.abundances import mean_table
from pepweave.io.storage.files import write_tsv
from pepweave.io.storage.results import read_tables
from pepweave.models.calls import call
from pepweave.output.figures.folder import write_figures
from tests.analyses.ratio.studies import labelled

GAP = np.nan


def diagnose(matrix, **keys):
    result = prepare(matrix, **{"type": "ratio", "normalization": "none"} | keys)
    analysis, steps = result.analysis, dict(result.steps)
    differential = call(steps["fit"], correction="qvalue")
    tables = diagnostic_tables(
        steps,
        differential,
        filters=analysis.steps["filtered"].settings,
        model=analysis.steps["fit"].settings["model"],
        statistics=analysis.variants[0].choices["statistics"],
        span=0.3,
        alpha=0.05,
        compare_runs=analysis.settings["compare_runs"],
    )
    return dict(tables) | {"differential": differential}, steps, analysis


def swapped(ratios):
    half = np.shape(ratios)[1] // 2
    sheet = {"light": "a" * half + "b" * half, "heavy": "b" * half + "a" * half}
    return labelled({"heavy/light": ratios}, proteins=[f"P{row}" for row in range(len(ratios))], **sheet)


def test_a_worked_example_of_the_tables_of_runs():
    light = [[10, 10], [10, 10], [10, 10], [10, GAP], [10, 10]]
    heavy = [[11, 9], [11, 9], [12, 8], [12, 5], [15, GAP]]
    tables, *_ = diagnose(labelled({"light": light, "heavy": heavy}, proteins="PPQQR", light="ab", heavy="ba"))
    assert set(RATIO_TABLES) < set(tables)
    runs = tables["runs"]
    assert runs[["proteins_1_peptide", "proteins_2_peptides", "used"]].to_numpy().tolist() == [[3, 2, 2], [2, 1, 2]]
    np.testing.assert_allclose(runs.loc[0, ["median", "min", "max", "sd"]].tolist(), [8**0.5, 2, 4, 2**0.5])
    alone = tables["single_label"][["protein", "label", "condition", "intensity"]]
    assert alone.to_numpy().tolist() == [["Q", "heavy", "a", 32], ["R", "light", "b", 1024]]
    assert tables["ratios"]["peptides"].tolist() == [2, 2, 2, 1]
    assert tables["detection"]["count"].tolist() == [0, 2]


def test_each_kind_of_agreement_is_counted_with_the_swap_undone():
    kinds = [[1, -2], [1, -0.1], [0.1, -0.2], [0.1, 0.2], [1, 2], [1, 0.1], [1, GAP]]
    tables, *_ = diagnose(swapped(np.repeat(kinds, range(1, 8), axis=0)))
    assert tables["run_agreement"]["count"].tolist() == [1, 2, 3, 4, 5, 6]
    assert tables["fold_changes"][["above", "below"]].to_numpy().tolist() == [[8, 20], [1, 27]]


def test_default_groups_each_hold_every_comparison_with_a_common_reference():
    columns = ratio_columns(pd.DataFrame({"sample": list("1234"), "light": list("aabb"), "heavy": "reference"}))
    assert list(run_groups(columns, {}).values()) == [["1", "3"], ["2", "4"]]
    assert run_groups(columns, {"one": ["1"]})["not one"] == ["2", "3", "4"]


@pytest.mark.parametrize("changed", [0, 400])
def test_the_tests_side_by_side(changed):
    ratios = np.random.default_rng(0).normal(0, 0.2, (2000, 6))
    ratios[:changed] += 1
    tables, *_ = diagnose(swapped(ratios * [1, 1, 1, -1, -1, -1]))
    tests = tables["tests"].set_index(["test", "correction"])
    raw, own = tests.loc["student_t", "none"], tests.loc["moderated_t", "qvalue"]
    assert raw["below_alpha"] == (stats.ttest_1samp(ratios, 0, axis=1).pvalue <= 0.05).sum()
    assert raw["expected_false"] == 100
    assert own["null_share"] == pytest.approx(1 - changed / 2000, abs=0.1)
    assert changed <= own["below_alpha"] <= 1.1 * changed + 1
    at_alpha = tables["q_curve"].set_index("q").loc[0.05]
    assert at_alpha["calls"] == own["below_alpha"] == tables["differential"]["significant"].sum()


@pytest.mark.parametrize("layers", [("light", "medium", "heavy"), ("heavy/light",)])
def test_figures_and_pages_with_three_labels_and_with_ratios_alone(layers, tmp_path):
    rng = np.random.default_rng(0)
    sheet = {"light": "ab", "heavy": "ba"} | ({"medium": "cc"} if len(layers) == 3 else {})
    proteins = [f"P{row // 2}" for row in range(60)]
    matrix = labelled({name: rng.normal(3, 1, (60, 2)) for name in layers}, proteins=proteins, **sheet)
    tables, steps, analysis = diagnose(matrix, contrasts={"b_a": {"numerator": "b", "denominator": "a"}})
    after = steps["normalized"]
    study = StudyDesign("ratio", analysis.groups)
    tables |= quality_tables(steps["proteins"], after, after, whole_sheet=matrix.samples, study=study)
    tables["means"] = mean_table(after)
    assert tables.pop("gaps").empty == (len(layers) == 1)
    assert tables["detection"]["count"].tolist() == [0, 30]
    for name, table in tables.items():
        write_tsv(table, tmp_path / name)
    tables = read_tables({name: tmp_path / name for name in tables})
    write_figures(tables, tmp_path / "figures", analysis_type="ratio", settings=analysis.settings)
    drawn = {entry["file"] for entry in json.loads((tmp_path / "figures/index.json").read_text())}
    assert {"runs_1.svg", "detection.svg", "q_curve_b_a.svg", "top_ratios_b_a.svg"} <= drawn
    assert {"mixing.svg", "q_volcano_b_a.svg", "kinds_b_a.svg", "moderation_b_a.svg"} <= drawn
    page = run_page(steps, tables["runs"], sample=matrix.sample_names[0], dataset="data", analysis="test")
    assert page.count("<h2>") == len(layers)
    assert ("MA plots" in page) == (len(layers) == 3)
    assert run_values(matrix, steps["filtered"])["used_heavy/light"].all()
