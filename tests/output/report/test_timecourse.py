import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose

from pepweave import prepare
from pepweave.analyses.timecourse.figures.results import course_result_plots
from pepweave.analyses.timecourse.illustrations import observation_count_table
from pepweave.assessment.summary.heatmap import by_time
from pepweave.io.storage.matrices import write_matrix
from pepweave.io.storage.results import read_tables
from pepweave.matrix import Matrix
from pepweave.models.design.series import Series
from pepweave.output.figures.canvas import house_style
from pepweave.simulate.time_course import simulate_time_course
from tests.output.report.browser import chromium, opened
from tests.output.report.study import write_report, write_tables
from tests.output.report.test_pages import FORMULA, MARKUP, OWN_SCRIPTS, Page


def simulated(**options):
    return simulate_time_course(np.random.default_rng(1), **{"proteins": 40, "changed": 0.4} | options).matrix


def write_course(matrix, folder, **keys):
    """From the results to the page. Returns the page, the tables and the figures' names."""
    result = prepare(matrix, type="timecourse", **keys)
    paths = write_tables(result.tables, folder)
    write_matrix(result.steps["imputed"], folder / "imputed.parquet")
    entry = {"type": "timecourse", "settings": result.analysis.shown_settings, "features": folder / "imputed.parquet"}
    write_report(entry | {"tables": paths}, folder, {})
    page = Page((folder / "report.html").read_text(encoding="utf-8"))
    return page, read_tables(paths), {path.stem for path in (folder / "main/figures").glob("*.svg")}


def test_the_heat_map_of_hits_runs_by_group_and_time_whatever_the_sheets_order():
    series = {"a": (10, "1", "x"), "b": (2, "1", "y"), "c": (2, "2", "x"), "d": (2, "1", "x")}
    assert list(by_time(pd.DataFrame(columns=list(series)), series)) == list("dcab")


def test_counts_are_ranked_from_the_most_often_seen():
    values = np.array([[1, nan, nan, nan], [1, 1, 1, 1], [nan, 1, 1, 1]])
    read = Matrix.of(
        values, pd.DataFrame({"feature": list("abc"), "protein": "P"}), pd.DataFrame({"sample": [*"wxyz"]})
    )
    course = Series.of("wxyz", {"w": (5, "1", ""), "x": (0, "1", ""), "y": (5, "2", ""), "z": (0, "2", "")})
    table = observation_count_table(read, read.take_features(np.array([1])), course)
    assert table.query("stage == 'read'")["mean_count"].tolist() == [2, 2, 2, 1, 0, 1]
    assert table.query("stage == 'filtered'")[["time", "mean_count"]].to_numpy().tolist() == [[0, 2], [5, 2]]


@pytest.mark.slow
def test_groups_with_markup_get_every_figure_and_true_examples(tmp_path):
    matrix = simulated(blocks=6, modified=0.3)
    groups = np.where(pd.factorize(matrix.samples["replicate"])[0] < 3, MARKUP, FORMULA)
    features = matrix.features.assign(feature=MARKUP + matrix.features["feature"], gene=FORMULA + MARKUP)
    matrix = replace(matrix, features=features, samples=matrix.samples.assign(arm=groups))
    page, tables, figures = write_course(matrix, tmp_path, group="arm")
    assert {"observation_counts", "p_values_time", "heat_map", "shapes", "stages_1", "rollup_1"} <= figures
    assert page.scripts == OWN_SCRIPTS
    calls = tables["timecourse"].groupby("test")["significant"].sum()
    assert page.after("Change over time", 1) == [str(calls["time"])]
    assert page.after(f"Curves differ: {FORMULA}_vs_{MARKUP}", 1) == [str(calls[f"{FORMULA}_vs_{MARKUP}"])]

    examples = tables["examples"]
    own = dict(iter(examples[examples["feature"] == examples["feature"][0]].groupby("stage")))
    given = matrix.values[(features["feature"] == examples["feature"][0]).to_numpy()][0]
    assert_allclose(np.sort(own["read"]["value"]), np.sort(given[~np.isnan(given)]), rtol=1e-5)
    assert_allclose(own["imputed"].query("imputed == False")["value"], own["normalized"]["value"])
    members = examples.query("stage == 'member'").merge(tables["members"], on=["feature", "group", "replicate"])
    assert len(members)
    assert members["in_cluster_x"].tolist() == members["in_cluster_y"].tolist()


@pytest.mark.slow
def test_a_protein_that_one_group_lacks_keeps_the_other_groups_name_and_colour(tmp_path):
    matrix = simulated(blocks=6)
    drug = pd.factorize(matrix.samples["replicate"])[0] < 3
    best = prepare(matrix, type="timecourse").tables["timecourse"]["id"][0]
    unmeasured = (matrix.features["protein"] == best).to_numpy()[:, None] & (
        drug | (matrix.samples["time"] == "0").to_numpy()
    )
    sheet = matrix.samples.assign(arm=np.where(drug, "drug", "placebo"))
    write_course(Matrix.of(np.where(unmeasured, nan, matrix.values), matrix.features, sheet), tmp_path, group="arm")
    with chromium() as browser, opened(browser, tmp_path / "report.html") as page:
        page.get_by_label("Search").fill(best)
        page.locator(".results").get_by_role("button", name=best).click()
        page.locator(".detail h3", has_text=best).wait_for()
        pattern = page.get_by_role("group", name="Pattern")
        assert pattern.locator(".legendtext").all_text_contents() == ["placebo"]
        assert pattern.evaluate("(plot) => plot.data[0].line.color") == "#e69f00"
        assert "Changes most inplacebo" in page.locator(".facts").text_content()


def test_figures_say_that_hits_with_no_shape_are_left_out():
    series = pd.DataFrame({"id": "A", "protein": "A", "gene": "", "group": ["drug", "placebo"]})
    tables = {
        "timecourse": pd.DataFrame({"test": "t", "id": [*"AB"], "protein": [*"AB"], "p_value": 0, "significant": True}),
        "shapes": series[:1].assign(shape=1, peak_time=2, amplitude=1.0),
        "patterns": series.merge(pd.DataFrame({"time": [0, 1, 2], "value": [nan, 0, 1]}), how="cross"),
    }
    with house_style():
        _, heat_map, shapes = course_result_plots(tables, {"alpha": 0.05})
    assert "Only the 1 of 2 hits" in heat_map.caption
    assert shapes.figure.legends[0].get_texts()[0].get_text() == "one protein in one group"


def test_nothing_significant(tmp_path):
    page, tables, figures = write_course(simulated(changed=0, modified=0), tmp_path, alpha=1e-6)
    assert page.after("Change over time", 1) == ["0"]
    assert any(re.fullmatch(r"None of \d+ proteins changes significantly over time.", text) for text in page.texts)
    assert "No significant protein has a pattern to draw." in page.texts
    assert tables["examples"].empty
    assert "p_values_time" in figures


@pytest.mark.slow
@pytest.mark.parametrize("level", ["feature", "protein"])
def test_single_rows_have_no_rollup(tmp_path, level):
    matrix = simulated()
    if level == "protein":
        matrix = matrix.take_features(~matrix.features["protein"].duplicated().to_numpy())
    page, tables, figures = write_course(matrix, tmp_path, level=level)
    assert {"heat_map", "shapes", "stages_1"} <= figures
    assert "rollup_1" not in figures
    assert tables["timecourse"]["id"][0] in page.texts
