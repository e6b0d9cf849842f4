"""The default where conditions differ in variance, or one is small."""

import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from pepweave import prepare
from pepweave.models.linear.conditions import ConditionVariances
from pepweave.models.linear.tails import exposure, tail_weight
from tests.benchmarks.designs import CONTRAST, error_rates, groups, qc_pools, simulated, uneven_plexes
from tests.helpers import small_matrix


def small_group_that_varies_more(rng):
    return simulated(rng, groups(10, 3), sd=np.repeat([0.2, 0.5], [10, 3])), {}


@pytest.mark.parametrize("make", [qc_pools, small_group_that_varies_more])
def test_it_keeps_its_error_rate_where_one_variance_does_not(make):
    assert 0.035 < error_rates(make, 2, 1.5)["below_5_percent"] < 0.065
    assert error_rates(make, 2, 1.5, statistics="moderated_t")["below_5_percent"] > 0.09


def test_it_says_which_condition_scatters_least():
    told = prepare(qc_pools(np.random.default_rng(0))[0], **CONTRAST).tables["messages"]["text"]
    assert told.str.contains('times as much as those of "QC"').sum() == 1


def test_a_plex_becomes_a_random_term_of_the_default_and_a_warning_otherwise():
    matrix, keys = uneven_plexes(np.random.default_rng(0))
    assert prepare(matrix, **keys).analysis.steps["fit"].settings["model"]["random"][0]["group"] == ["plex"]
    told = prepare(matrix, **keys, statistics="moderated_t").analysis.messages
    assert any(each.level == "warning" and "(1 | plex)" in each.text for each in told)


def test_alike_conditions_are_pooled_and_unrelated_ones_get_welchs_df():
    rng, df = np.random.default_rng(0), np.tile([9.0, 2.0], (5000, 1))
    loads = np.tile([1 / 10, 1 / 3], (5000, 1)) / (1 / 10 + 1 / 3)
    alike = ConditionVariances.of(rng.chisquare(df) * rng.lognormal(0, 1, (5000, 1)), df)
    variance, degrees = alike.of_contrast(loads)
    assert np.median(variance / alike.pooled) == pytest.approx(1, abs=0.03) and degrees.mean() > 10.5

    given = ConditionVariances(alike.squares, df, np.ones(2), np.full(2, 1e9))
    variance, degrees = given.of_contrast(loads)
    assert variance == pytest.approx((loads * alike.squares / df).sum(axis=1), rel=1e-6)
    assert degrees == pytest.approx(1 / (loads**2 / df).sum(axis=1), rel=1e-6)


def test_only_heavy_tails_in_a_small_group_cost_degrees_of_freedom():
    def design(*sizes):
        return np.eye(2)[np.repeat([0, 1], sizes)]

    difference = np.array([[-1.0, 1.0]])
    assert exposure(difference, design(3, 3)) == exposure(difference, design(20, 20)) == 0
    assert 0 < exposure(difference, design(30, 4)) < exposure(difference, design(30, 1)) <= 1
    rng, known = np.random.default_rng(0), (np.ones((4000, 30)), np.ones(4000), np.full(4000, np.inf))
    assert tail_weight(rng.standard_normal((4000, 30)), *known) < 0.01
    assert tail_weight(stats.t(5).rvs((4000, 30), random_state=rng), *known) == pytest.approx(1 / 5, abs=0.03)


@pytest.mark.parametrize("statistics", ["joint", "moderated_t"])
def test_memory_grows_with_the_contrasts_and_not_with_their_square(statistics):
    levels = [f"c{number}" for number in range(16)]
    matrix = small_matrix(np.random.default_rng(0).normal(20, 1, (400, 32)), condition=levels * 2)
    contrasts = {f"{a}{b}": {"numerator": a, "denominator": b} for a, b in combinations(levels, 2)}
    planned = prepare(matrix, contrasts=contrasts, statistics=statistics)
    prepare(matrix, statistics=statistics).steps["fit"]  # so that no import is counted
    tracemalloc.start()
    planned.steps["fit"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400 * len(contrasts) ** 2 * 8 / 2  # half of one covariance matrix for each row


def test_equal_values_do_not_pass_for_conditions_that_differ_in_variance():
    squares = np.random.default_rng(0).chisquare(2, (1000, 2))
    squares[:10, 0] = 1e-30  # what rounding leaves of them
    assert ConditionVariances.of(squares, np.full((1000, 2), 2.0)).departures.max() < 0.1


def test_a_lone_sample_that_is_noisy_throughout_loses_most_of_its_false_calls():
    sheet = groups(8, 1)
    matrix = simulated(np.random.default_rng(0), sheet, sd=np.where(sheet["condition"] == "b", 1.0, 0.3))
    tables = prepare(matrix, **CONTRAST).tables
    unallowed = prepare(matrix, **CONTRAST, normalization="none").tables["differential"]  # most proteins may change
    assert tables["differential"]["significant"].sum() < unallowed["significant"].sum() / 5
    assert tables["messages"]["text"].str.contains("has a single sample").any()
