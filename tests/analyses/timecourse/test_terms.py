"""Covariates, random terms, and the table of changes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from pepweave import prepare
from pepweave.errors import InputError
from pepweave.simulate.time_course import HOURS, simulate_time_course
from tests.benchmarks.bench_timecourse import endotoxin
from tests.helpers import real_matrix, small_matrix
from tests.output.publishing.paragraphs import paragraph

RAW = {"type": "timecourse", "level": "feature", "normalization": "none"}
EDGE = {"method": "edge", "rounds": 20}
STRAY, SLOPES = "stray from a smooth curve", "a slope of its own"


def study(times=HOURS, *, subjects=5, arms="a", injections=1, rows=1500, gaps=0.0, **sds):
    """Flat rows with a noise of 0.2. `sds` are those of `slope` or of the levels of a column."""
    places = [arms, range(subjects), times, range(injections)]
    sheet = pd.MultiIndex.from_product(map(list, places), names=["arm", "number", "time", "injection"]).to_frame(False)
    rng, time = np.random.default_rng(0), sheet["time"].to_numpy(float)
    sheet = sheet.astype(str)
    sheet["subject"], sheet["cell"] = sheet["arm"] + sheet["number"], sheet["arm"] + sheet["time"]
    sheet["tube"] = sheet["subject"] + "_" + sheet["time"]
    sheet["batch"] = np.where(rng.random(len(time)) < 0.2 + 0.6 * (time > np.median(time)), "late", "early")
    values = rng.normal(20, 0.2, (rows, len(sheet)))
    for name, sd in sds.items():
        codes = pd.factorize(sheet["subject" if name == "slope" else name])[0]
        values += rng.normal(0, sd, (rows, codes.max() + 1))[:, codes] * (stats.zscore(time) if name == "slope" else 1)
    values[rng.random(values.shape) < gaps] = np.nan
    return small_matrix(values, **sheet)


def with_columns(matrix, **columns):
    return replace(matrix, samples=matrix.samples.assign(**columns))


def fit(matrix, **keys):
    return prepare(matrix, **RAW, **keys).steps["fit"]


def size(matrix, **keys):
    table = fit(matrix, **keys).table.dropna(subset="p_value")
    return (table["p_value"] < 0.05).groupby(table["test"]).mean()


def holds(sizes):
    return sizes.between(0.03, 0.07).all()


def told(matrix, **keys):
    return " ".join(prepare(matrix, **{"type": "timecourse"} | keys).tables["messages"]["text"])


@pytest.mark.parametrize("statistics", ["moderated_f", EDGE], ids=["moderated_f", "edge"])
def test_a_batch_that_leans_on_time_is_taken_out(statistics):
    matrix = study(batch=0.5)
    assert size(matrix)["time"] > 0.1
    assert holds(size(matrix, statistics=statistics, design="~ batch"))


def test_a_measurement_is_taken_out():
    matrix = study()
    age = matrix.samples["time"].astype(float) + np.random.default_rng(1).normal(0, 3, 50)
    matrix = with_columns(matrix.with_values(matrix.values + 0.1 * age.to_numpy()), age=age.astype(str))
    assert holds(size(matrix, design="~ age", numeric=["age"]))


def test_naming_the_curves_changes_nothing():
    matrix, keys = study(arms="ab", rows=50), {"group": "arm", "replicate": "subject"}
    named = fit(matrix, **keys, design="~ arm * time + (1 | subject)", numeric=["time"])
    pd.testing.assert_frame_equal(named.table, fit(matrix, **keys).table)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"design": "~ batch + day"}, '"day" is confounded with time'),
        ({"design": "~ subject", "group": "arm"}, '"subject" is confounded with the groups of "b_vs_a"'),
        ({"design": "~ batch * time"}, "Name that column in `group`"),
        ({"design": "~ (1 | cell)", "statistics": "edge"}, "cannot use the design's random terms"),
        ({"design": "~ (1 | time)", "dimension": 9}, "Lower `dimension`"),
        ({"design": "~ (1 | tube)"}, "ties nothing"),
        ({"numeric": ["number"]}, "is not in the design"),
    ],
)
def test_a_design_that_cannot_be_fitted_is_refused(keys, expected):
    matrix = study(arms="ab", rows=1)
    with pytest.raises(InputError, match=expected):
        prepare(with_columns(matrix, day=np.where(matrix.samples["time"].astype(int) > 4, "2", "1")), **RAW, **keys)


@pytest.mark.parametrize("arms", ["a", "ab"])
def test_injections_of_one_preparation_are_no_replicates(arms):
    matrix, keys = study(arms=arms, cell=0.1, gaps=0.2), {"group": "arm"}
    assert size(matrix, **keys)["time"] > 0.2
    assert holds(size(matrix, **keys, design="~ (1 | arm:time)"))


@pytest.mark.parametrize("source", ["cell", "arm"], ids=["named apart", "one name at every time"])
def test_a_column_of_preparations_is_taken_up(source):
    matrix = study(cell=0.1, rows=50)
    marked = prepare(with_columns(matrix, preparation=matrix.samples[source]), **RAW)
    pd.testing.assert_frame_equal(marked.steps["fit"].table, fit(matrix, design="~ (1 | time)").table)
    assert marked.analysis.adjusted == ["preparation"]


def test_edge_keeps_its_numbers_beside_preparations_and_warns():
    matrix = study(cell=0.1, rows=50)
    marked = with_columns(matrix, preparation=matrix.samples["cell"])
    pd.testing.assert_frame_equal(fit(marked, statistics=EDGE).table, fit(matrix, statistics=EDGE).table)
    assert "`edge` counts the injections" in told(marked, **RAW, statistics=EDGE)


def test_preparations_that_only_the_data_show_draw_a_warning_with_its_cure():
    matrix = study(cell=0.1, rows=300)
    assert '`design: "~ (1 | time)"`' in told(matrix, **RAW)
    assert STRAY not in told(matrix, **RAW, design="~ (1 | time)")


def test_large_changes_and_shifted_runs_draw_no_warning_and_no_slopes():
    matrix = simulate_time_course(np.random.default_rng(0), proteins=200, changed=0.9, amplitude=3).matrix
    messages = told(matrix, normalization="none")
    assert STRAY not in messages
    assert SLOPES not in messages


def test_real_courses_draw_no_warning():
    assert STRAY not in told(real_matrix("time_yeast_srm"))
    assert STRAY not in told(endotoxin(), **RAW, group="condition", replicate="individual")


@pytest.mark.parametrize(
    "keys",
    [
        {"replicate": "subject"},
        {"replicate": "number", "design": "~ (1 + time | number)"},
        {"design": "~ (1 + time | subject)"},
        {"design": "~ (1 | subject)"},
    ],
)
def test_subjects_with_their_own_slopes_hold_the_size(keys):
    matrix = study((0, 1, 2, 4, 8), arms="ab", subject=0.3, slope=0.15, gaps=0.1)
    matrix = with_columns(matrix, time=matrix.samples["time"] + " h")
    assert holds(size(matrix, group="arm", **keys))


def test_slopes_are_announced_and_can_be_turned_off():
    matrix = study(slope=0.1, rows=300)
    assert SLOPES in told(matrix, **RAW, replicate="subject")
    assert size(matrix, replicate="subject", own_slopes=False)["time"] > 0.1


@pytest.mark.parametrize("slope", [0, 0.2])
def test_slopes_are_judged_against_preparations(slope):
    matrix = study((0, 1, 2, 4, 8), injections=2, tube=0.2, slope=slope)
    keys = {"replicate": "subject", "design": "~ (1 | tube)"}
    messages = " ".join(message.text for message in fit(matrix, **keys).messages)
    assert (SLOPES in messages) == bool(slope)
    assert "several samples at one time" not in messages
    assert holds(size(matrix, **keys))


def test_rows_that_lack_a_group_or_a_time_get_a_test_of_lower_rank():
    matrix = study((0, 1, 2, 4), arms="ab", slope=0.15)
    lost = np.array([matrix.samples["arm"] == "b", matrix.samples["time"] == "1", np.zeros(40, bool)])
    matrix = matrix.with_values(np.where(lost[np.arange(1500) % 3], np.nan, matrix.values))
    table = fit(matrix, group="arm", replicate="subject", dimension=3).table
    p = table.query("test == 'time'")["p_value"].to_numpy().reshape(-1, 3)
    assert not np.isnan(p).any()
    assert_allclose((p < 0.05).mean(axis=0), 0.05, atol=0.025)
    assert table.query("test != 'time'")["p_value"].isna().tolist() == [True, False, False] * 500


def test_rows_with_no_variance_of_their_own_borrow_a_sound_one():
    matrix = study((0, 1, 2, 4, 8), slope=0.15, rows=900)
    values = 20 + (matrix.values - 20) * np.exp(np.random.default_rng(1).normal(0, 0.5, (900, 1)))
    values[:300, 3:] = np.nan
    p = fit(matrix.with_values(values), replicate="subject").table["p_value"][:300]
    assert p.min() > 1e-5
    assert (p < 0.05).mean() < 0.09


def test_too_few_preparations_are_warned_of():
    assert "only 1 of the preparations" in told(study((0, 1, 2), rows=20), **RAW, design="~ (1 | time)")


def test_changes_of_one_row_are_those_of_the_analysis_of_variance():
    matrix = small_matrix([[1, 2, 4, 3, 4, 4]], time="012012", replicate="aaabbb")
    table = prepare(matrix, **RAW).tables["time_changes"]
    assert table[["time", "basis"]].to_numpy().tolist() == [[1, "means"], [2, "means"]]
    assert_allclose(table["log2_fc"], [1, 2])
    # The residuals' squares add up to 4/3, with 2 df, and each mean is of two values.
    assert_allclose(table["ci_high"] - table["log2_fc"], stats.t.ppf(0.975, 2) * np.sqrt(2 / 3))


@pytest.mark.parametrize(
    ("sds", "keys", "basis"),
    [
        ({"subject": 0.3}, {"replicate": "subject"}, "means"),
        ({"slope": 0.2}, {"replicate": "subject"}, "means"),
        ({"cell": 0.1}, {"design": "~ (1 | cell)"}, "curve"),
    ],
)
def test_the_intervals_cover_each_groups_change(sds, keys, basis):
    matrix = study(arms="ab", rows=500, gaps=0.1, **sds)
    rise = 0.1 * matrix.samples["time"].astype(float) * (matrix.samples["arm"] == "b")
    matrix = matrix.with_values(matrix.values + rise.to_numpy())
    table = prepare(matrix, **RAW, group="arm", **keys).tables["time_changes"]
    covered = (0.1 * table["time"] * (table["group"] == "b")).between(table["ci_low"], table["ci_high"])
    assert set(table["basis"]) == {basis}
    assert covered.groupby(table["time"]).mean().between(0.92, 0.975).all()


def test_the_methods_text_names_the_terms():
    assert "(1 | preparation)" in paragraph("timecourse")
    assert "preparation" not in paragraph("timecourse", statistics="edge")
    assert "each replicate had a random slope" in paragraph("timecourse", {"own_slopes": ["proteins"]})
