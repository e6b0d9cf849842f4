"""Four published pull-downs, with no setting but the design and the control. Their truth lists are model-labelled."""

from functools import cache

import pytest

from tests.benchmarks import pulldown_accuracy as accuracy

pytestmark = pytest.mark.slow


def test_proteins_that_only_the_bait_has_are_called_and_the_stronger_rank_higher():
    found = accuracy.bait_only(accuracy.ours)
    assert (found["bait only"], found["seen once"], found["called of those"]) == (379, 5, 0)
    assert found["called"] >= 0.95 * 379 and found["rank with intensity"] > 0.8


def test_ubiquitin_binders_come_before_unlikely_proteins():
    found = accuracy.known_partners(accuracy.ours, "ap_ubilength", "Ubi6")
    assert found["auc"] > 0.82 and found["unlikely"] <= 5


def test_most_ubiquitin_binders_are_called():
    assert accuracy.known_partners(accuracy.ours, "ap_ubilength", "Ubi6")["interactors"] >= 26


@pytest.mark.parametrize(
    "pairs", [{"block": "block"}, pytest.param(accuracy.PAIRED, marks=pytest.mark.xfail(reason="20 are called"))]
)
def test_the_receptors_cofactors_are_called_and_no_keratin(pairs):
    found = accuracy.known_partners(accuracy.ours, "ap_esr1_tmt", "ER", **pairs)
    assert found["interactors"] >= 21 and found["unlikely"] == 0


def test_counts_find_as_many_interactors_as_saintexpress():
    assert accuracy.counted(accuracy.saintexpress()) == {
        "interactors": 234,
        "unlikely": 88,
        "interactors at 88 unlikely": 234,
    }
    assert accuracy.counted(accuracy.ours_on_counts())["interactors at 88 unlikely"] >= 234


_LONE_CONTROL = pytest.mark.xfail(reason="of its three controls, one differs from the others in skin proteins")
_TWO_CALLS = pytest.mark.xfail(reason="two of ten splits have one call each")
split_controls = cache(accuracy.split_controls)


def test_of_all_splits_of_controls_at_most_a_tenth_give_calls():
    calls = [count for name in accuracy.CONTROLS for count in split_controls(accuracy.ours, name)]
    assert sum(count > 0 for count in calls) <= len(calls) / 10


@pytest.mark.parametrize(
    "name",
    [
        "ap_esr1_tmt",
        "ap_tip49_counts",
        pytest.param("ap_unc13a", marks=_TWO_CALLS),
        pytest.param("ap_ubilength", marks=_LONE_CONTROL),
    ],
)
def test_controls_split_at_random_give_calls_in_at_most_a_tenth_of_the_splits(name):
    calls = split_controls(accuracy.ours, name)
    assert sum(count > 0 for count in calls) <= len(calls) / 10
