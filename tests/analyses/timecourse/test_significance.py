from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.analyses.timecourse.significance import call_curves
from pepweave.errors import InputError
from pepweave.models.design.series import parse_times
from pepweave.simulate.time_course import simulate_time_course
from tests.benchmarks.bench_timecourse import endotoxin, statistics_in_r
from tests.benchmarks.time_accuracy import error_rates
from tests.helpers import real_matrix, shared, small_matrix

GAP = np.nan
EDGE = {"method": "edge", "rounds": 200}
RAW = {"level": "feature", "normalization": "none"}


def curve_tests(matrix, role="fit", **keys):
    return call_curves(prepare(matrix, type="timecourse", **keys).steps[role])


def course(seed=0, **options):
    return simulate_time_course(np.random.default_rng(seed), **options)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2h", "30 min", "0", "1,5 Hours"], ([120, 30, 0, 90], "min")),
        (["10", "0.5", "-1"], ([10, 0.5, -1], "")),
        (["1 day", "2d"], ([1, 2], "d")),
        (["500 ms", "2 s"], ([500, 2000], "ms")),
        (["30 m", "1h"], ([30, 60], "min")),
        (["3m", "6m"], ([3, 6], "m")),
        (["6 months", "1 year"], ([6, 12], "months")),
    ],
)
def test_times_come_in_their_smallest_unit(cells, expected):
    times, unit = parse_times(pd.Series(cells))
    assert (times.tolist(), unit) == expected


@pytest.mark.parametrize(
    ("times", "keys", "expected"),
    [
        ("0 1 late 0 1 late", {}, 'the time of "s2" is "late", which is not a number'),
        ("0 1h 2 0 1h 2", {}, "no known unit"),
        ("1d 1w 1m 1d 1w 1m", {}, "minutes or months"),
        ("0 1 1 0 1 1", {}, "at least 3 different times"),
        ("0 1 2 0 1 2", {"dimension": 3}, "at most 2"),
        ("0 1 2 0 1 2", {"sampling": "repeated"}, "needs `replicate`"),
        ("0 1 2 0 1 2", {"comparisons": {"c": ["a", "b"]}}, "Name their column in `group`"),
        ("0 1 2 3 4 5", {"dimension": 5}, "nothing measures the noise"),
    ],
)
def test_what_cannot_be_a_time_course_is_refused(times, keys, expected):
    with pytest.raises(InputError, match=expected):
        prepare(small_matrix(np.ones((1, 6)), time=times.split()), type="timecourse", **keys)


def test_the_papers_filter_asks_for_three_of_five_replicates_at_seven_of_ten_times():
    values = np.full((4, 5, 10), GAP)
    values[0, :3, :7] = values[1, :2] = values[2, :, :6] = values[3] = 20
    matrix = small_matrix(values.reshape(4, 50), time=list("0123456789") * 5, replicate=np.repeat(list("abcde"), 10))
    filtered = prepare(matrix, preset="du2008").steps["filtered"]
    assert filtered.features["feature"].tolist() == ["f0", "f3"]


def test_the_statistic_of_a_straight_line_on_a_worked_example():
    matrix = small_matrix([[1, 2, 4, 3, 4, 4]], time="012012", replicate="aaabbb")
    # Around each replicate's mean, SS0 = 16/3; the slope of 1 explains 4, and 4/3 is left.
    assert curve_tests(matrix, **RAW, statistics=EDGE, dimension=1)["statistic"][0] == pytest.approx(3)


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [2, 4])
@pytest.mark.parametrize("sampling", ["independent", "repeated"])
def test_the_statistics_agree_with_lm_and_ns_in_r(dimension, sampling):
    matrix = endotoxin()
    keys = {"group": "condition", "replicate": "individual", "sampling": sampling, "dimension": dimension}
    ours = curve_tests(matrix, **RAW, statistics=EDGE, **keys)
    theirs = statistics_in_r(matrix, dimension, "individual" if sampling == "repeated" else "condition")
    np.testing.assert_allclose(ours["statistic"], theirs.T.ravel(), rtol=1e-8)


@pytest.mark.parametrize("role", ["feature_fit", "fit"])
@pytest.mark.parametrize("statistics", ["moderated_f", EDGE], ids=["moderated_f", "edge"])
def test_flat_series_with_a_quarter_of_gaps_hold_the_size(role, statistics):
    p = curve_tests(course(proteins=4000, mean_peptides=3, changed=0).matrix, role, statistics=statistics)[
        "p_value"
    ].dropna()
    assert 0.04 <= (p < 0.05).mean() <= 0.06
    assert (p < 0.001).mean() <= 0.002


@pytest.mark.parametrize("statistics", ["moderated_f", EDGE], ids=["moderated_f", "edge"])
def test_planted_curves_are_found(statistics):
    study = course(proteins=1000, amplitude=0.7)
    table = curve_tests(study.matrix, statistics=statistics).merge(study.truth, on="protein")
    assert table.loc[table["changed"], "significant"].mean() > 0.9
    assert table.loc[table["significant"], "changed"].mean() > 0.9


def test_groups_are_compared_by_their_curves():
    moving, flat = (
        course(seed, blocks=3, changed=share, modified=0, mean_peptides=1) for seed, share in ((0, 0.2), (1, 0))
    )
    sheet = pd.concat([moving.matrix.samples.assign(arm="drug"), flat.matrix.samples.assign(arm="placebo")])
    sheet["sample"] += sheet["arm"]
    matrix = small_matrix(
        np.hstack([moving.matrix.values, flat.matrix.values]), proteins=moving.truth["protein"], **sheet
    )
    table = curve_tests(matrix, group="arm").merge(moving.truth, on="protein").dropna(subset="p_value")
    compared = table[table["test"] == "placebo_vs_drug"]
    assert compared.loc[compared["changed"], "significant"].mean() > 0.8
    assert (compared.loc[~compared["changed"], "p_value"] < 0.05).mean() < 0.08


@pytest.mark.parametrize("keys", [{}, {"statistics": EDGE}, {"preset": "du2008", "statistics": EDGE}])
def test_unsorted_times_with_units_and_a_missing_run_change_nothing_else(keys):
    matrix = course(proteins=150).matrix.take_samples(np.arange(1, 50))
    shuffled = matrix.take_samples(np.random.default_rng(0).permutation(49))
    shuffled = replace(shuffled, samples=shuffled.samples.assign(time=shuffled.samples["time"] + " h"))
    first, second = (prepare(each, type="timecourse", **keys).tables for each in (matrix, shuffled))
    assert first["timecourse"]["significant"].sum() > 5
    for name in ("timecourse", "patterns"):
        pd.testing.assert_frame_equal(first[name], second[name], rtol=1e-4, atol=1e-6)


def test_a_table_with_one_row_for_each_protein_gets_tests_and_patterns():
    study = course(proteins=200, mean_peptides=1, missing=0.1)
    for keys in ({}, {"preset": "du2008", "statistics": EDGE}):
        tables = prepare(study.matrix, type="timecourse", **keys).tables
        called = set(tables["timecourse"].query("significant")["protein"])
        assert len(called & set(study.truth.query("changed")["protein"])) >= 24
        assert called <= set(tables["patterns"]["protein"])


def test_the_glucose_repressed_enzymes_of_yeast_rise():
    tables = prepare(real_matrix("time_yeast_srm"), type="timecourse").tables
    enzymes = pd.read_csv(shared("data", "time_yeast_srm", "truth.tsv"), sep="\t")["protein"]
    last = tables["patterns"].query("time == 10").set_index("id")["value"]
    assert (tables["timecourse"].set_index("id")["significant"] & (last > 0))[enzymes].sum() >= 10


@pytest.mark.slow
def test_the_default_keeps_its_false_discovery_rate():
    assert (error_rates(["default"])["false_share"] <= 0.06).all()
