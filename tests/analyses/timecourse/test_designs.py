"""The awkward designs that users have."""

from dataclasses import replace

import numpy as np
import pytest

from pepweave import prepare
from pepweave.analyses.timecourse.significance import call_curves
from pepweave.errors import InputError
from pepweave.simulate.time_course import HOURS
from tests.helpers import small_matrix

RAW = {"level": "feature", "normalization": "none"}


def time_course(matrix, **keys):
    return prepare(matrix, **{"type": "timecourse"} | keys).tables


def curve_tests(matrix, role="fit", **keys):
    return call_curves(prepare(matrix, type="timecourse", **keys).steps[role])


def pulse(time, _group=None):
    return 2 * (time / 4) ** 2 * np.exp(2 - time / 2)


def study(times, curve=pulse, *, rows=600, moving=None, gaps=0.0, replicates=3):
    """`times` are each group's, and the first `moving` rows follow `curve` of the time and the group."""
    places = [(time, f"r{each}", group) for group, own in times.items() for each in range(replicates) for time in own]
    time, replicate, group = map(np.array, zip(*places, strict=True))
    rng = np.random.default_rng(0)
    values = rng.normal(20, 0.2, (rows, len(places))) + rng.normal(0, 1, (rows, 1))
    values[:moving] += curve(time, group)
    values[rng.random(values.shape) < gaps] = np.nan
    return small_matrix(values, time=time.astype(str), replicate=replicate, arm=group)


def told(matrix, **keys):
    messages = prepare(matrix, type="timecourse", **RAW, **keys).steps["fit"].messages
    return " ".join(f"{message.level}: {message.text}" for message in messages)


@pytest.mark.parametrize("sampling", ["repeated", "independent"])
@pytest.mark.parametrize("times", [(0, 4, 18), HOURS[:5], HOURS[1:]])
def test_one_curve_at_different_times_is_no_difference(times, sampling):
    matrix = study({"a": HOURS, "b": times})
    compared = curve_tests(matrix, **RAW, group="arm", sampling=sampling).query("test == 'b_vs_a'")
    assert compared["p_value"].notna().all()
    assert (compared["p_value"] < 0.05).mean() < 0.07


def test_a_difference_at_the_common_times_is_found():
    matrix = study({"a": HOURS, "b": (0, 4, 18)}, lambda time, group: pulse(time) * (group == "a"), rows=50)
    assert curve_tests(matrix, **RAW, group="arm")["significant"].all()
    assert "in common: 0, 4, 18." in told(matrix, group="arm")
    assert "warning" not in told(matrix, group="arm")


def test_interleaved_times_are_warned_of_and_separate_ones_refused():
    assert "few times in common" in told(study({"a": (0, 2, 4, 8), "b": (0, 1, 3, 6)}, rows=20), group="arm")
    with pytest.raises(InputError, match="different stretches of time"):
        prepare(study({"a": (0, 1, 2), "b": (6, 8, 12)}, rows=1), type="timecourse", group="arm")


def test_unreplicated_groups_are_compared_at_their_common_times():
    matrix = study({"a": HOURS, "b": (0, 4, 7, 18)}, rows=20, replicates=1)
    assert curve_tests(matrix, **RAW, group="arm")["p_value"].notna().all()


@pytest.mark.parametrize(
    ("times", "replicates", "expected"),
    [("001122", "aaaaaa", "several samples at one time"), ("00112233", "xyababab", "no replicate in common")],
)
def test_replicates_that_mislead_the_test_are_warned_of(times, replicates, expected):
    times, replicates = times + "123", replicates + "ccc"
    values = np.random.default_rng(0).normal(20, 1, (20, len(times)))
    assert expected in told(small_matrix(values, time=times, replicate=replicates))


def test_a_handful_of_pulses_is_found():
    matrix = study({"": HOURS}, lambda time, _: 1.2 * np.sin(np.pi * time / 18), rows=3000, moving=2)
    assert curve_tests(matrix, **RAW)["significant"][:2].all()


@pytest.mark.parametrize("statistics", ["moderated_f", {"method": "edge", "rounds": 100}], ids=["moderated_f", "edge"])
def test_few_times_with_many_gaps_hold_the_size(statistics):
    matrix = study({"": (0, 1, 5, 60)}, rows=4000, moving=0, gaps=0.3)
    p = curve_tests(matrix, **RAW, statistics=statistics, dimension=3)["p_value"].dropna()
    assert 0.035 <= (p < 0.05).mean() <= 0.065


def test_edge_gives_no_result_where_nothing_can_be_tested():
    matrix = small_matrix(np.full((2, 6), 20.0), time="012012", replicate="aaabbb")
    assert curve_tests(matrix, **RAW, statistics="edge")["p_value"].isna().all()


@pytest.mark.parametrize("level", ["feature", "protein"])
def test_gaps_do_not_flatten_a_short_peak(level):
    matrix = study({"": HOURS}, lambda time, _: 2.0 * (time == 2) + 2.0 * (time > 8), rows=200, gaps=0.25)
    matrix = replace(matrix, features=matrix.features.assign(protein=[f"P{row // 2}" for row in range(200)]))
    patterns = time_course(matrix, level=level, normalization="none")["patterns"]
    assert patterns.query("time == 2")["value"].mean() == pytest.approx(2, abs=0.06)


def test_a_time_without_a_measurement_has_a_value_only_on_request():
    matrix = study({"": HOURS}, rows=5)
    matrix = matrix.with_values(
        np.where(np.outer(np.arange(5) == 0, matrix.samples["time"] == "0"), np.nan, matrix.values)
    )
    measured, filled = (time_course(matrix, **RAW, patterns={"use_imputed": use})["patterns"] for use in (False, True))
    assert measured.loc[measured["value"].isna(), ["id", "time"]].to_numpy().tolist() == [["f0", 0]]
    assert filled["value"].notna().all()


def test_two_changing_peptides_of_ten_are_not_their_proteins_pattern():
    matrix = study({"": HOURS}, rows=10, moving=2)
    matrix = replace(matrix, features=matrix.features.assign(protein="P"))
    ours, papers = (
        time_course(matrix, normalization="none", patterns={"fallback": fallback})["patterns"]["value"].max()
        for fallback in (True, False)
    )
    assert ours < 0.6
    assert papers == pytest.approx(2, abs=0.3)


def test_a_group_that_stays_level_gets_no_shape():
    matrix = study({"a": HOURS, "b": HOURS}, lambda time, group: pulse(time) * (group == "a"), rows=100, moving=40)
    tables = time_course(matrix, **RAW, group="arm", alpha=0.001)
    assert tables["shapes"][["group", "shape"]].to_numpy().tolist() == [["a", 1]] * 40
    assert set(tables["patterns"]["group"]) == {"a", "b"}
