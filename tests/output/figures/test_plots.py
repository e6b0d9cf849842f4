import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from numpy import nan
from numpy.testing import assert_allclose

from pepweave.analyses.ratio.figures.runs import ratio_quality_plots
from pepweave.assessment.qc.conditions import condition_table
from pepweave.assessment.qc.tables import correlation_table, gap_table, pca_table, sample_table
from pepweave.output.figures.canvas import house_style
from pepweave.output.figures.colours import DOWN, FAINT, INK, NEUTRAL, UP, condition_colour
from pepweave.output.figures.contrasts import differential_plots, p_boundary
from pepweave.output.figures.evaluation import evaluation_plots
from pepweave.output.figures.quality import distribution_plot, quality_plots
from pepweave.output.figures.quality_spread import variance_plot
from pepweave.simulate.label_free import simulate_study
from tests.output.report.study import roc_table

RESULTS = pd.DataFrame(
    {
        "contrast": "c",
        "id": list("abcd"),
        "gene": "",
        "log2_fc": [2, -1, 0.1, nan],
        "p_value": [1e-4, 1e-2, 1, nan],
        "significant": [True, True, False, False],
    }
)


@pytest.fixture(autouse=True)
def styled():
    with house_style():
        yield


def plots_of(results):
    return list(
        differential_plots({"differential": results, "means": pd.DataFrame({"id": ["z"], "mean_log2": 1.0})}, {})
    )


def points(axes):
    return {line.get_color(): line.get_xydata().tolist() for line in axes.lines if line.get_marker() == "o"}


def test_the_volcano_and_the_histogram_show_the_table():
    volcano, histogram = plots_of(RESULTS)
    assert points(volcano.figure.axes[0]) == {UP: [[2, 4]], DOWN: [[-1, 2]], FAINT: [[0.1, 0]]}
    assert histogram.figure.axes[0].patches[0].get_data().values.tolist() == [2, *[0] * 18, 1]


def test_a_p_value_of_zero_is_the_highest_point():
    axes = plots_of(RESULTS.assign(p_value=[0, 1e-40, 1, nan]))[0].figure.axes[0]
    assert 40 < points(axes)[UP][0][1] < axes.get_ylim()[1]


@pytest.mark.parametrize(
    ("empty", "titles"),
    [
        (["log2_fc"], ["Ranked p-values", "P-value histogram"]),
        (["p_value"], ["Ranked fold changes"]),
        (["log2_fc", "p_value"], []),
    ],
)
def test_a_contrast_gets_the_plots_that_its_numbers_allow(empty, titles):
    assert [plot.title for plot in plots_of(RESULTS.assign(**dict.fromkeys(empty, nan)))] == titles


def test_a_threshold_is_drawn_only_where_it_parts_the_calls_from_the_rest():
    assert p_boundary(RESULTS, min_log2_fc=0) == 0.01
    assert p_boundary(RESULTS.assign(significant=[False, True, False, False]), min_log2_fc=0) is None
    assert p_boundary(RESULTS.assign(significant=False), min_log2_fc=0) is None


def test_roc_curves_are_in_percent_with_a_panel_for_each_side():
    table = roc_table("c", ["one", "two"])
    (plot,) = evaluation_plots({"evaluation": table.sample(frac=1, random_state=1)}, {})
    assert [len(axes.lines) for axes in plot.figure.axes] == [6, 6, 6]
    starts = sorted(line.get_xydata()[0].tolist() for line in plot.figure.axes[0].lines)
    assert_allclose(starts, [[4, 80]] * 3 + [[4, 90]] * 3)


def quality_of(matrix, sheet):
    conditions = condition_table(sheet, ["condition"])
    tables = {
        "samples": sample_table(matrix, matrix, matrix, conditions=conditions),
        "pca": pca_table(matrix, conditions=conditions),
        "correlations": correlation_table(matrix),
        "gaps": gap_table(matrix),
        "cv": pd.DataFrame(),
        "variance": pd.DataFrame(columns=["share"]),
    }
    return {plot.name: plot.figure for plot in quality_plots(tables, {})}


def test_values_that_were_not_normalized_are_drawn_once_and_not_expected_to_line_up():
    matrix = simulate_study(np.random.default_rng(1), proteins=30).matrix
    conditions = condition_table(matrix.samples, ["condition"])
    same, moved = (
        distribution_plot(sample_table(matrix, after, after, conditions=conditions))
        for after in (matrix, matrix.with_values(matrix.values + 1))
    )
    assert [len(plot.figure.axes) for plot in (same, moved)] == [1, 2]
    assert ["line them up" in plot.caption for plot in (same, moved)] == [False, True]


def test_a_count_says_what_was_counted_and_when():
    matrix = simulate_study(np.random.default_rng(1), proteins=30).matrix
    tables = {
        "samples": sample_table(matrix, matrix, matrix, conditions=condition_table(matrix.samples, ["condition"])),
        "pca": pd.DataFrame(),
        "correlations": pd.DataFrame(columns=["correlation"]),
        "detection": pd.DataFrame({"runs": [1], "count": [30]}),
    }
    assert "before the model picks" in next(quality_plots(tables, {"type": "metaprotein"})).caption
    counts = next(plot for plot in ratio_quality_plots(tables, {}) if plot.name == "counts_by_sample")
    assert counts.figure.axes[0].get_ylabel() == "Proteins seen"


def test_a_column_that_the_design_allows_for_is_set_apart():
    rows = {"factor": list("abc"), "role": ["condition", "other", "other"], "share": 0.2, "note": ["", "", "Allowed."]}
    bars = variance_plot(pd.DataFrame(rows)).figure.axes[0].patches
    assert [to_hex(bar.get_facecolor()) for bar in bars] == [INK, NEUTRAL, FAINT]


def test_a_condition_keeps_its_colour_in_a_subset():
    matrix = simulate_study(np.random.default_rng(1), proteins=30, conditions="abc", replicates=2).matrix
    pca = quality_of(matrix.take_samples(np.arange(2, 6)), matrix.samples)["pca"]
    assert [line.get_color() for line in pca.axes[0].lines] == [condition_colour(2), condition_colour(3)]


def test_the_heat_map_names_its_cells_rightly_after_sorting_by_condition():
    matrix = simulate_study(np.random.default_rng(2), proteins=30, replicates=2).matrix
    mixed = matrix.take_samples(np.array([3, 0, 2, 1]))
    axes = quality_of(mixed, mixed.samples)["correlations"].axes[0]
    names = [text.get_text() for text in axes.texts if text.get_horizontalalignment() == "right"]
    assert names == ["treated_2", "treated_1", "control_1", "control_2"]
    expected = pd.DataFrame(matrix.values, columns=matrix.sample_names)[names].corr()
    assert_allclose(axes.images[0].get_array().filled(1), expected)


@pytest.mark.parametrize(
    ("conditions", "replicates"),
    [(["WT_MG132_" * 6, "KO"], 2), ("ab", 100), ([f"time {hour} h" for hour in range(30)], 1)],
)
def test_no_label_is_cut_off_or_under_the_legend(conditions, replicates):
    matrix = simulate_study(np.random.default_rng(3), proteins=20, conditions=conditions, replicates=replicates).matrix
    for name, figure in quality_of(matrix, matrix.samples).items():
        drawn = figure.get_tightbbox()
        assert (drawn.min >= 0).all() and (drawn.max <= figure.get_size_inches()).all(), name
        for legend in figure.legends:
            assert legend.get_window_extent().y1 <= figure.axes[-1].get_tightbbox().y0, name
