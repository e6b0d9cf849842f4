"""Proteins at one distance from the reference are in the order of their names, which means nothing."""

import numpy as np
import pytest

from pepweave import prepare
from tests.helpers import small_matrix

each_method = pytest.mark.parametrize("method", ["whitened", "mallows", "pcp"])


def screen_with_twins(twins, offset=0.0, **keys):
    """The reference P00, then `twins` proteins with one profile at or near it, and others far off: 21 in all."""
    rng = np.random.default_rng(0)
    profiles = rng.normal(0, 1, (21, 5))
    profiles[0] = [0, 1, 2, 3, 4]
    profiles[1 : twins + 1] = profiles[0] + [offset, 0, 0, 0, 0]
    values = profiles.repeat(3, axis=0) + rng.normal(20, 2, (63, 1))
    matrix = small_matrix(values, proteins=[f"P{row // 3:02}" for row in range(63)])
    result = prepare(matrix, type="similarity", references=["P00"], **{"resamples": 20} | keys)
    warnings = result.tables["messages"].query("level == 'warning'")["text"].tolist()
    return result.tables["similarity"].set_index("protein"), warnings


@each_method
@pytest.mark.parametrize("offset", [0, 0.2])
def test_tied_proteins_share_an_interval_and_the_places_on_the_shortlist(method, offset):
    table, _ = screen_with_twins(4, offset, distance=method, quantile=0.05)
    tied = table.sort_index().loc["P01":"P04"]
    assert tied[["rank_low", "rank_high", "shortlist_share"]].to_numpy().tolist() == [[1, 4, 0.25]] * 4
    assert table.loc["P00", ["rank_low", "rank_high", "shortlist_share"]].tolist() == [0, 0, 1]


@each_method
@pytest.mark.parametrize("resamples", [0, 20])
def test_a_shortlist_that_ends_within_a_tie_says_so(method, resamples):
    _, (warning,) = screen_with_twins(4, distance=method, quantile=0.1, resamples=resamples)
    assert '"P00"' in warning and "2 of 4 proteins" in warning


def test_a_tie_that_is_listed_whole_needs_no_warning():
    table, warnings = screen_with_twins(4, quantile=0.2)
    assert not warnings and table["shortlisted"].sum() == 5
