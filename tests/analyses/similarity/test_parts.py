import numpy as np
import pytest
from scipy import optimize, special, stats

from pepweave.analyses.similarity import dirichlet
from pepweave.analyses.similarity.clustering import cluster_profiles, find_clusters
from pepweave.analyses.similarity.distances import Distances
from pepweave.analyses.similarity.profiles import make_profiles, plexes_of
from pepweave.analyses.similarity.shortlist import fit_beta, ranks, recovery
from pepweave.simulate.cell_cycle import simulate_cell_cycle
from tests.helpers import small_matrix


def sums_of(*groups):
    return np.array([dirichlet.summarize(group).sum(axis=0) for group in groups])


@pytest.mark.parametrize("alpha", [(0.3, 0.5, 0.2), (4, 9, 2, 6), (150, 80, 200, 90)])
def test_the_dirichlet_fit_matches_a_general_optimizer(alpha):
    shares = np.random.default_rng(0).dirichlet(alpha, 60)

    def loss(logs):
        a = np.exp(logs)
        gradient = special.digamma(a.sum()) - special.digamma(a) + np.log(shares).mean(axis=0)
        return -stats.dirichlet.logpdf(shares.T, a).mean(), -gradient * a

    best = optimize.minimize(loss, np.log(alpha), jac=True, method="BFGS", options={"gtol": 1e-12})
    assert dirichlet.fit(sums_of(shares))[0] == pytest.approx(np.exp(best.x), rel=1e-6)


def test_the_ratio_test_holds_its_size_on_groups_of_50():
    pairs = np.random.default_rng(1).dirichlet((5, 3, 8, 4), (4000, 2, 50))
    first, second = sums_of(*pairs[:, 0]), sums_of(*pairs[:, 1])
    p_values = dirichlet.ratio_test(np.vstack([first, second, first + second]), *np.arange(12000).reshape(3, -1))
    assert 0.035 <= (p_values < 0.05).mean() <= 0.065


def test_an_outlier_at_the_root_and_identical_profiles_do_not_end_the_descent():
    rng = np.random.default_rng(2)
    groups = [rng.dirichlet((90, 30, 30), 30), rng.dirichlet((30, 90, 30), 30), np.tile([0.2, 0.2, 0.6], (9, 1))]
    labels = find_clusters(np.vstack([*groups, [[1e-9, 0.5, 0.5]]]), level=0.01, largest_tree=100)
    parts = [set(part) for part in np.split(labels, [30, 60, 69])]
    assert sum(map(len, parts)) == len(set(labels))
    assert len(parts[2]) == 1


def test_the_mallows_distance_matches_a_linear_program_on_the_papers_double_sum():
    (plex,) = plexes_of(
        cluster_profiles(make_profiles(simulate_cell_cycle(np.random.default_rng(0), proteins=40).matrix))
    )
    members = [plex.shares[plex.clusters == cluster] for cluster in range(plex.clusters.max() + 1)]
    costs = np.array([[((a[:, None] - b) ** 2).sum(axis=2).mean() for b in members] for a in members])
    signatures = [np.bincount(plex.clusters[plex.owners == each], minlength=len(costs)) for each in range(40)]
    ones, eye, reference = np.ones(len(costs)), np.eye(len(costs)), plex.counts.argmax()
    margins = np.vstack([np.kron(eye, ones), np.kron(ones, eye)])
    for signature, distance in zip(
        signatures, Distances([plex], method="mallows").to(np.array([reference])), strict=True
    ):
        masses = np.concatenate([each / each.sum() for each in (signature, signatures[reference])])
        assert distance == pytest.approx(optimize.linprog(costs.ravel(), A_eq=margins, b_eq=masses).fun, abs=1e-9)


def test_correlation_profiling_on_a_worked_example():
    shares = [0.4, 0.6, 0.1, 0.3, 0.9, 0.2, 0.6]
    matrix = small_matrix(np.log2([[each, 1 - each] for each in shares]), proteins="AABBBCC")
    distances = Distances(plexes_of(make_profiles(matrix)), method="pcp").to(np.array([0]))
    assert distances == pytest.approx([0.02, 0.32, 0.10])


def test_a_replaced_gap_keeps_the_other_ratios_and_a_dropped_profile_is_counted():
    matrix = small_matrix([[1, 2, np.nan], [1, 1, 1], [1, 2, 3], [3, 2, 1]])
    replaced = np.exp2(make_profiles(matrix).values[0])
    assert (replaced.sum(), replaced[1] / replaced[0], replaced.argmin()) == pytest.approx((1, 2, 2))
    assert make_profiles(matrix, gaps="drop").removals[-1].removed == 1


def test_the_beta_fit_matches_scipy():
    distances = np.random.default_rng(3).beta(1.5, 20, 500)
    assert fit_beta(distances) == pytest.approx((*stats.beta.fit(distances, floc=0, fscale=1)[:2], 1), rel=1e-6)


def test_the_papers_enrichment():
    rank = np.arange(2444)
    for known, hits, factor in (
        ([2, 6, 7, 12, 24, 399, 548, 1565, 1598, 1724], 5, 50.9),
        ([1, 11, 54, 623, 28, 624, 186, 1958, 876, 373], 2, 20.4),
    ):
        found = recovery(rank, np.isin(rank, [0, *known]))
        assert (found["top_size"], found["hits_in_top"], round(found["enrichment"], 1)) == (24, hits, factor)


def test_the_reference_has_rank_0_whatever_its_distance():
    assert ranks(np.array([0.1, 0.5, np.nan, 0.2]), np.array([1])) == pytest.approx([1, 0, np.nan, 2], nan_ok=True)
