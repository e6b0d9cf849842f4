from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.errors import InputError
from pepweave.matrix import Matrix
from pepweave.preprocessing.normalization import normalize
from pepweave.simulate.label_free import simulate_study
from tests.helpers import small_matrix

GAP = np.nan
BRIDGED = {"normalization": "reference_channel"}


def analyse(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"]


def plexed(changed):
    """Two plexes that are confounded with the conditions, each with two pooled channels."""
    rng = np.random.default_rng(4)
    study = simulate_study(rng, changed=changed, effect=1.5, missing=0, technical_sd=0.1, outliers=0)
    pool = (study.complete - study.sample_shifts).mean(axis=1, keepdims=True)
    values = np.hstack([study.complete, pool + rng.normal(0, 0.01, (len(pool), 4)) + [0, 1, -1, 0]])
    pools = pd.DataFrame({"sample": ["p1", "p2", "p3", "p4"], "condition": "pool"})
    sheet = pd.concat([study.matrix.samples[["sample", "condition"]], pools]).assign(plex=list("AAAABBBBAABB"))
    values += rng.normal(0, 2, (len(values), 2))[:, (sheet["plex"] == "B").astype(int)]
    return Matrix.of(values, study.matrix.features, sheet), study.truth


def test_a_worked_example_with_a_missing_reference():
    matrix = small_matrix([[10, 11, 20, 23], [10, 12, GAP, 23], [GAP, 5, GAP, 5]], plex="AABB")
    done = normalize(matrix, method="reference_channel", references=["s0", "s2"], centre="none")
    np.testing.assert_allclose(done.values, [[16, 18], [12, GAP]])
    assert done.sample_names == ["s1", "s3"]
    assert done.observed.tolist() == [[True, True], [True, False]]
    assert done.removals[-1].removed == 1


def test_a_gap_in_one_of_two_references_does_not_move_the_level():
    matrix = small_matrix([[10, 12, 11]] * 3 + [[GAP, 12, 11]])
    done = normalize(matrix, method="reference_channel", references=["s0", "s1"], centre="none")
    np.testing.assert_allclose(done.values, 11)


def test_planted_changes_are_found_across_plexes():
    matrix, truth = plexed(0.1)
    table = analyse(matrix, **BRIDGED).merge(truth, on="protein")
    assert set(table["contrast"]) == {"treated_vs_control"}
    assert table.loc[table["changed"], "significant"].mean() > 0.95
    assert (table["log2_fc_x"] - table["log2_fc_y"]).abs().median() < 0.12


def test_plex_effects_alone_give_no_calls():
    table = analyse(plexed(0)[0], **BRIDGED)
    assert table["significant"].sum() <= 1
    assert 0.025 < (table["p_value"] < 0.05).mean() < 0.08


def test_a_subset_keeps_the_references_that_it_needs():
    matrix, _ = plexed(0.1)
    subset = {"sample": ["control_1", "control_2", "treated_1", "treated_2"]}
    assert analyse(matrix, **BRIDGED, subset=subset)["n_numerator"].max() == 2


def test_a_sample_in_two_plexes_is_one_replicate():
    matrix, _ = plexed(0)
    specimen = matrix.samples["sample"].replace({"treated_1": "control_1"})
    conditions = matrix.samples["condition"].mask(specimen == "control_1", "control")
    matrix = replace(matrix, samples=matrix.samples.assign(name_in_sheet=specimen, condition=conditions))
    assert analyse(matrix, **BRIDGED)[["n_numerator", "n_denominator"]].max().tolist() == [3, 4]
    with pytest.raises(InputError, match='"control_1" is in several plexes'):
        prepare(matrix, normalization="median")


def test_plexes_without_a_bridge_are_refused_or_warned_of():
    matrix, _ = plexed(0)
    with pytest.raises(InputError, match='the plex "B" has no reference'):
        prepare(matrix, normalization={"method": "reference_channel", "references": "p1"})
    with pytest.raises(InputError, match=r'"pol" is no sample, condition or channel. The closest is "pool"'):
        prepare(matrix, normalization={"method": "reference_channel", "references": "pol"})
    assert any("several plexes" in each.text for each in prepare(matrix).analysis.messages if each.level == "warning")


@pytest.mark.parametrize(
    ("conditions", "keys", "warned"),
    [
        ("aabb" * 4, {}, False),
        ("aaaabbbb" * 2, {}, True),
        ("aaaabbbb" * 2, {"block": "plex"}, False),
        ("aaaabbbbaabbaabb", {}, True),
        ("aaaabbbbaabbaabb", {"design": "~ condition + plex"}, False),
        ("aaaabbbbaabbaabb", {"block": "plex"}, False),
    ],
)
def test_conditions_that_follow_the_plexes_are_warned_of(conditions, keys, warned):
    matrix = small_matrix(np.ones((1, 20)), condition=[*conditions, *["pool"] * 4], plex="AAAABBBBCCCCDDDDABCD")
    for statistics, level in (("moderated_t", "warning"), ("joint", "info")):  # the default adds the plexes' term
        told = prepare(matrix, **BRIDGED, **keys, statistics=statistics).analysis.messages
        assert [each.level for each in told if "spread unevenly" in each.text] == [level] * warned


def test_one_plex_for_each_condition_is_tested_with_a_warning():
    told = prepare(plexed(0)[0], **BRIDGED).analysis.messages
    assert any(each.level == "warning" and "too few plexes" in each.text for each in told)
