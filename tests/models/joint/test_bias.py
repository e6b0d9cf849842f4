from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from pepweave.models.corrections import adjust
from pepweave.models.joint.bias import bias_in_words, bias_size, with_bias
from pepweave.models.linear.estimates import Estimates

ROWS = 6000


def measured(rng, change, *, se=0.03, df=12.0, bias=0.0):
    """Simulated estimates of the true changes, which are rows x parts or one for each row."""
    change = change.reshape(len(change), -1)
    rows, parts = change.shape
    true_se = se * rng.lognormal(0, 0.4, rows)
    effect = change + np.hypot(true_se, bias)[:, None] * rng.standard_normal(change.shape)
    variance = true_se**2 * rng.chisquare(df, rows) / df
    return Estimates(effect, variance[:, None, None] * np.eye(parts), np.full(rows, df))


def large_changes(rng, share=0.25):
    return np.where(rng.random(ROWS) < share, rng.normal(1.5, 0.2, ROWS), 0.0)


def calls(estimates, change):
    """The numbers of true and of false calls."""
    called = adjust(estimates.p_values(), "bh") <= 0.05
    return (called & (change != 0)).sum(), (called & (change == 0)).sum()


def allowed_for(estimates):
    return with_bias(estimates, bias_size(estimates))


def test_a_worked_example_of_the_wider_test():
    plain = Estimates(np.array([[0.1]]), np.array([[[0.03**2]]]), np.array([9.0]))
    wider = with_bias(plain, 0.04)
    assert wider.effect[0, 0] == 0.1
    assert wider.se[0] == pytest.approx(0.05)
    assert wider.p_values()[0] == pytest.approx(2 * stats.t.sf(2, 9 * (0.05 / 0.03) ** 4))
    assert with_bias(plain, 0.0) is plain


def evenly_spread(*, sd, se):
    """2,000 large changes, and 4,000 unchanged rows that lie at the quantiles of a normal."""
    effect = np.r_[sd * stats.norm.ppf((np.arange(4000) + 0.5) / 4000), np.full(2000, 3.0)]
    return Estimates(effect[:, None], np.full((ROWS, 1, 1), se**2), np.full(ROWS, 1e9))


def test_a_worked_example_of_the_size():
    assert bias_size(evenly_spread(sd=0.13, se=0.05)) == pytest.approx(0.12, rel=0.01)


def test_a_bias_that_could_be_a_response_takes_under_a_tenth_of_the_calls():
    estimates, every = evenly_spread(sd=0.05, se=0.03), np.ones(ROWS)
    assert 0 < bias_size(estimates) < 0.04
    assert 0.9 < calls(allowed_for(estimates), every)[0] / calls(estimates, every)[0] < 0.92


@pytest.mark.parametrize("parts", [1, 3])
def test_a_planted_bias_is_measured_and_its_false_calls_go(parts):
    rng = np.random.default_rng(1)
    change = large_changes(rng)
    estimates = measured(rng, np.outer(change, np.ones(parts)), bias=0.06)
    assert bias_size(estimates) == pytest.approx(0.06, rel=0.15)
    (true_before, false_before), (true, false) = calls(estimates, change), calls(allowed_for(estimates), change)
    assert false_before > 0.3 * true_before
    assert false < 0.07 * (true + false)
    assert true == true_before


@pytest.mark.parametrize("parts", [1, 2])
@pytest.mark.parametrize("df", [2.0, 6.0, 40.0])
@pytest.mark.parametrize("share", [0.0, 0.25])
def test_without_a_bias_none_is_found(parts, df, share):
    rng = np.random.default_rng(2)
    assert bias_size(measured(rng, np.outer(large_changes(rng, share), np.ones(parts)), df=df)) == 0


@pytest.mark.parametrize("se", [0.02, 0.06, 0.15])
@pytest.mark.parametrize("size", [0.1, 0.2, 0.5])
@pytest.mark.parametrize("one_way", [False, True])
@pytest.mark.parametrize("large", [0.0, 0.3])
def test_a_broad_response_keeps_nine_tenths_of_its_calls(se, size, one_way, large):
    rng = np.random.default_rng(3)
    small = rng.uniform(0 if one_way else -size, size, ROWS)
    change = np.where(rng.random(ROWS) < 0.5, small, large_changes(rng, 2 * large))
    estimates = measured(rng, change, se=se)
    assert calls(allowed_for(estimates), change)[0] >= 0.9 * calls(estimates, change)[0]


def test_a_response_of_every_protein_that_only_thins_out_is_no_bias():
    rng = np.random.default_rng(4)
    assert bias_size(measured(rng, 0.2 * rng.standard_t(3, ROWS))) == 0


def test_the_bias_is_no_more_than_the_large_changes_could_cause():
    rng = np.random.default_rng(5)
    change = large_changes(rng, 0.05)
    assert bias_size(measured(rng, change, bias=0.15)) == pytest.approx(0.1 * np.sqrt(np.mean(change**2)), rel=0.05)


def test_order_direction_and_rows_without_an_estimate_do_not_matter():
    rng = np.random.default_rng(6)
    estimates = measured(rng, large_changes(rng), bias=0.06)
    order = np.r_[rng.permutation(ROWS), np.arange(500)]
    other = Estimates(-estimates.effect[order], estimates.covariance[order], estimates.df[order])
    other = other.without(np.arange(len(order)) >= ROWS)
    assert bias_size(other) == pytest.approx(bias_size(estimates), rel=1e-9)
    assert np.isnan(allowed_for(other).p_values()).sum() == 500


@pytest.mark.parametrize("rows", [0, 1, 150])
def test_few_rows_show_no_bias(rows):
    rng = np.random.default_rng(7)
    estimates = measured(rng, large_changes(rng), bias=0.06)
    assert bias_size(estimates.without(np.arange(ROWS) >= rows)) == 0


def test_an_earlier_floor_and_the_labels_stay_and_no_row_gains():
    rng = np.random.default_rng(8)
    first = measured(rng, large_changes(rng), df=2.0)
    earlier = replace(with_bias(first, 0.02), evidence=np.full(ROWS, "intensity"), bound=np.full(ROWS, np.nan))
    wider = with_bias(earlier, 0.05)
    assert wider.floor is first
    assert wider.evidence is earlier.evidence
    assert wider.bound is earlier.bound
    assert (wider.p_values() >= earlier.p_values()).all()


def test_the_message_gives_the_size_and_the_way_out():
    assert bias_in_words([0.0, 0.0]) == ""
    assert "a bias of 0.05 log2 (3.5%)" in bias_in_words([0.05])
    several = bias_in_words([0.05, 0.0, 0.02])
    assert several.startswith("In 2 of 3 contrasts")
    assert "0.02 to 0.05 log2 (1.4% to 3.5%)" in several
    assert "`statistics: {method: joint, bias: false}`" in several
