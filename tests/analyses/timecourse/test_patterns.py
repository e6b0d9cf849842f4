import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from pepweave import prepare
from pepweave.analyses.timecourse.clustering import in_largest_cluster
from pepweave.analyses.timecourse.patterns import find_patterns
from pepweave.models.design.series import Series
from pepweave.simulate.time_course import simulate_time_course
from tests.helpers import small_matrix

RISE, FLAT = np.array([0.0, 1, 2, 2]), np.zeros(4)
PRESET = {"preset": "du2008", "statistics": {"method": "edge", "rounds": 100}}


def patterns_of(rows, *, groups=None, level="protein", proteins=None, **options):
    """Each row lists a peptide's series at 4 times. The first rows stand in for the roll-up."""
    values = np.array([np.concatenate(row) + 20 + number for number, row in enumerate(rows)])
    matrix = small_matrix(values, proteins=proteins or "P" * len(rows))
    series = {
        name: ([0, 1, 2, 6][at % 4], f"r{at // 4}", groups[at // 4] if groups else "")
        for at, name in enumerate(matrix.sample_names)
    }
    rolled = matrix.take_features(~matrix.features["protein"].duplicated().to_numpy()) if level == "protein" else None
    course = Series.of(matrix.sample_names, series)
    return find_patterns(matrix, course, np.ones(len(rows), dtype=bool), proteins=rolled, **options)


def recovery(study, tables):
    """The changed proteins' correlations with the truth; the planted peptides listed and tested; the false listings."""
    found = tables["patterns"].pivot_table(index="id", columns="time", values="value")
    correlations = found.corrwith(study.curves[study.truth["changed"].to_numpy()], axis=1).dropna()
    listed, planted = set(tables["discordant"]["feature"]), set(study.discordant)
    reached = planted & set(tables["timecourse_features"].query("significant")["id"])
    return correlations, len(listed & planted), len(reached), len(listed - planted)


@pytest.mark.parametrize(
    ("slopes", "expected"),
    [([0, 0, 1], [1, 1, 0]), ([0, 0, 1, 2], [1, 1, 0, 0]), ([0, 0, 1, 2, 3], 0), ([0, 0, 1, 1], 0), ([0], 0)],
)
def test_the_largest_cluster_needs_two_and_half_and_no_equal(slopes, expected):
    curves, owners = np.outer(slopes, RISE), np.zeros(len(slopes), dtype=int)
    assert (in_largest_cluster(curves, owners, height=0.25, fewest=2, share=0.5) == expected).all()


@pytest.mark.parametrize("replicates", [1, 3])
def test_the_pattern_is_the_median_of_the_cluster(replicates):
    found = patterns_of([[size * RISE] * replicates for size in (1, 1.5, 4, -1)])
    assert_allclose(found.patterns[["value", "scaled"]].T, [1.5 * RISE, RISE / 2], atol=1e-5)
    assert set(found.patterns["source"]) == {"cluster"}
    assert found.members["in_cluster"].tolist() == [True] * 3 * replicates + [False] * replicates
    assert found.discordant["feature"].tolist() == ["f3"]
    assert_allclose(found.discordant[["n_left", "n_replicates", "correlation"]], [[replicates, replicates, -1]])
    assert_allclose(found.replicates.values[0], np.tile(1.5 * (RISE - RISE.mean()), replicates), atol=1e-5)


def test_an_odd_replicate_is_outvoted_and_one_departure_is_not_listed():
    found = patterns_of([[RISE, RISE, -RISE], [RISE, RISE, -RISE], [RISE, -RISE, -RISE]])
    assert_allclose(found.patterns["value"], RISE, atol=1e-5)
    assert found.discordant.empty


def test_the_fallback_is_the_rollup():
    rows = [[RISE] * 2, [-RISE] * 2]
    found = patterns_of(rows).patterns
    assert_allclose(found["value"], RISE, atol=1e-5)
    assert set(found["source"]) == {"rollup"}
    assert patterns_of(rows, fallback=False).patterns.empty
    assert len(patterns_of(rows, proteins="PQ", fallback=False).patterns) == 8


def test_a_gap_in_a_high_replicate_is_no_dip_and_an_unseen_time_stays_empty():
    gap, late = np.array([0, np.nan, 0, 0]), np.array([np.nan, 0, 0, 0])
    found = patterns_of([[RISE, RISE + 5 + gap], [RISE + late] * 2], level="feature").patterns
    assert_allclose(found["value"], [*RISE, np.nan, 0, 1, 1], atol=1e-5)


def test_groups_have_their_own_patterns():
    noise = np.random.default_rng(0).normal(0, 0.02, (4, 4, 4))
    found = patterns_of(np.array([RISE, RISE, FLAT, FLAT]) + noise, groups="aabb", fallback=False)
    assert found.patterns["group"].tolist() == list("aaaabbbb")
    assert_allclose(found.patterns["value"], [*RISE, *FLAT], atol=0.06)
    assert found.discordant.empty


@pytest.mark.parametrize("keys", [{}, PRESET])
def test_planted_patterns_and_discordant_peptides_are_recovered(keys):
    study = simulate_time_course(np.random.default_rng(1), proteins=800)
    correlations, listed, reached, false = recovery(study, prepare(study.matrix, type="timecourse", **keys).tables)
    assert len(correlations) > 60
    assert correlations.median() >= 0.95
    assert reached >= 20
    assert listed >= 0.8 * reached
    assert false <= 0.05 * listed


def test_flat_data_list_nothing():
    tables = prepare(simulate_time_course(np.random.default_rng(2), changed=0).matrix, type="timecourse").tables
    assert tables["discordant"].empty
    assert set(tables["patterns"]["source"]) == {"rollup"}


def test_the_order_of_rows_and_runs_does_not_matter_where_a_replicate_lacks_times():
    rng = np.random.default_rng(3)
    matrix = simulate_time_course(rng, proteins=100).matrix.take_samples(np.arange(43))
    shuffled = matrix.take_features(rng.permutation(len(matrix.values))).take_samples(rng.permutation(43))
    first, second = (prepare(each, type="timecourse", imputation="none").tables for each in (matrix, shuffled))
    for name in ("patterns", "members", "discordant", "shapes"):
        assert len(first[name])
        pd.testing.assert_frame_equal(first[name], second[name], atol=1e-5)
