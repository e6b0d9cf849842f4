"""A shortlist has entries, far profiles are split, and a 90% interval holds 90%."""

from types import SimpleNamespace

import numpy as np
import pytest

from pepweave.analyses.similarity.clustering import find_clusters
from pepweave.analyses.similarity.screening import _stability
from tests.analyses.similarity.test_screen import screened, study


def warnings_of(tables):
    return " ".join(tables["messages"].query("level == 'warning'")["text"])


def test_a_beta_quantile_below_every_distance_gives_way_to_the_nearest_proteins_with_a_warning():
    references = [f"SIM{number:05d}" for number in range(101, 105)]
    tables = screened(study(proteins=210).matrix, preset="kirchner2010", references=references, resamples=0)
    screens = tables["screens"]
    assert screens["n_shortlisted"].min() > 0
    replaced = screens.query("cutoff_rule == 'empirical'")
    assert set(replaced["n_shortlisted"]) == {2}
    assert f'"{replaced["reference"].iloc[0]}"' in warnings_of(tables)


@pytest.mark.parametrize(("first", "second"), [(2, 2), (2, 1), (1, 1)])
def test_small_branches_that_lie_far_apart_are_split(first, second):
    rng = np.random.default_rng(0)
    centres, sizes = [(200, 1600, 200), (200, 600, 1200), (1900, 50, 50)], (first, second, 30)
    shares = np.vstack([rng.dirichlet(centre, size) for centre, size in zip(centres, sizes, strict=True)])
    labels = find_clusters(shares, level=0.01, largest_tree=100)
    assert not set(labels[:first]) & set(labels[first:])


def test_two_close_pairs_alone_are_two_clusters():
    shares = np.array([[0.9, 0.05, 0.05], [0.89, 0.06, 0.05], [0.05, 0.05, 0.9], [0.05, 0.06, 0.89]])
    assert find_clusters(shares, level=0.01, largest_tree=100).tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("resamples", [19, 20, 40, 100])
def test_the_rank_interval_holds_90_percent_of_further_resamples(resamples):
    *drawn, further = np.random.default_rng(0).random((resamples + 1, 10_000))
    as_drawn, reference = SimpleNamespace(to=lambda markers, distances: distances), np.array([0])
    found, rank = _stability(as_drawn, drawn, reference, 10), further.argsort().argsort()
    assert np.mean((found["rank_low"] <= rank) & (rank <= found["rank_high"])) == pytest.approx(0.903, abs=0.01)


def test_too_few_resamples_for_90_percent_give_a_warning():
    assert "about 67%" in warnings_of(screened(study(proteins=30).matrix, references=["SIM00001"], resamples=5))
