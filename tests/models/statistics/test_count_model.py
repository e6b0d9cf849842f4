"""The test for spectral counts: against SciPy's own fits, on planted truth, and on counts with no effect."""

import numpy as np
import pytest
from scipy import optimize, stats

from pepweave import prepare
from pepweave.errors import InputError
from pepweave.models.negative_binomial import DISPERSIONS, dispersion_chances, fit_counts, fit_each_dispersion
from pepweave.preprocessing.normalization.depths import count_depths
from tests.helpers import shared, small_matrix


def as_matrix(counts, proteins=None, **sheet):
    return small_matrix(np.log2(np.where(np.array(counts) > 0, counts, np.nan)), proteins=proteins, **sheet)


def draw(seed, *, rows=800, groups="aaaabbbb", depths=1.0, changed=0, sd=0.2, pair_sd=0.0):
    """Log-normal scatter, which the model does not assume. The first rows are four times as high in group b."""
    rng, in_b = np.random.default_rng(seed), np.array(list(groups)) == "b"
    logs = rng.normal(1.5, 1.2, (rows, 1)) + rng.normal(0, sd, (rows, len(groups)))
    logs += np.tile(rng.normal(0, pair_sd, (rows, len(groups) // 2)), 2)
    logs[:changed, in_b] += np.log(4)
    return rng.poisson(np.exp(logs) * depths)


def analysed(counts, groups="aaaabbbb", sheet=None, **keys):
    table = prepare(as_matrix(counts, condition=groups, **sheet or {}), **{"statistics": "counts"} | keys).tables
    return table["differential"].assign(row=lambda rows: rows["id"].str[1:].astype(int)).set_index("row").sort_index()


@pytest.mark.parametrize("dispersion", [0.01, 0.5, 4.0])
def test_the_fit_is_scipys_maximum_likelihood(dispersion):
    counts, depths = np.array([[3.0, 0, 7, 21, 9, 40], [1, 2, 1, 0, 4, 1]]), np.array([1, 0.5, 2, 1, 0.7, 1.3])
    basis = np.linalg.qr(np.column_stack([np.ones(6), [0, 0, 0, 1, 1, 1], [0.3, -1, 2, 0, 1, 0.5]]))[0]
    fit = fit_counts(counts, depths, basis, dispersion)
    for row, own in enumerate(counts):

        def loss(coefficients, own=own):
            means = depths * np.exp(basis @ coefficients)
            return -stats.nbinom.logpmf(own, 1 / dispersion, 1 / (1 + dispersion * means)).sum()

        best = optimize.minimize(loss, np.zeros(3), tol=1e-9)
        assert fit.likelihood[row] == pytest.approx(-best.fun, abs=1e-6)
        assert fit.log_rates[row] == pytest.approx(basis @ best.x, abs=1e-3)


def test_the_planted_dispersion_is_found_from_three_replicates():
    counts = np.random.default_rng(1).negative_binomial(4, 4 / 24, (2000, 3)).astype(float)
    adjusted = fit_each_dispersion(counts, np.ones(3), np.full((3, 1), 3**-0.5))[1]
    assert dispersion_chances(adjusted).mean(axis=0) @ DISPERSIONS == pytest.approx(0.25, rel=0.12)


def test_depth_rests_on_the_background_and_not_on_what_a_bait_adds():
    depths = np.array([1, 1, 1, 0.5, 1, 2])
    background = draw(1, groups="aaabbb", depths=depths)
    counts = np.vstack([background, np.tile([0, 0, 0, 100, 100, 100], (200, 1))])
    baseline = np.arange(6) < 3
    assert count_depths(counts, baseline) == pytest.approx(depths / depths.mean(), rel=0.1)
    assert count_depths(counts, baseline, basis="total") == pytest.approx(
        counts.sum(axis=0) / counts.sum(axis=0).mean()
    )
    assert count_depths(counts, baseline, basis="none").tolist() == [1] * 6


@pytest.mark.parametrize("sd", [0.0, 0.2, 0.8])
def test_unequal_depth_alone_gives_no_calls(sd):
    table = analysed(draw(2, depths=np.repeat([1, 3], 4), sd=sd))
    assert not table["significant"].any()
    assert 0.015 < (table["p_value"] < 0.05).mean() < 0.07


def test_planted_changes_are_called_at_their_size_despite_unequal_depth():
    table = analysed(draw(3, depths=np.repeat([1, 2], 4), changed=60))
    calls = table.index[table["significant"]]
    assert (calls < 60).sum() >= 40 and (calls >= 60).sum() <= 5
    assert table["log2_fc"][:60].median() == pytest.approx(2, abs=0.3)
    assert ((table["ci_low"] < 2) & (table["ci_high"] > 2))[:60].mean() > 0.85
    assert ((table["ci_low"] > 0) | (table["ci_high"] < 0)).equals(table["p_value"] < 0.05)


def test_a_protein_that_one_side_lacks_gains_evidence_with_its_count_and_one_spectrum_is_none():
    planted = [[0, 0, 0, 0, 1, 0, 0, 0], [0, 0, 0, 0, 2, 3, 2, 2], [0, 0, 0, 0, 20, 30, 25, 22]]
    table = analysed(np.vstack([planted, draw(4, depths=np.repeat([10, 0.5], 4))]))[:3]
    assert table["significant"].tolist() == [False, True, True]
    assert table["log2_fc"].is_monotonic_increasing and table["p_value"].is_monotonic_decreasing
    assert table["p_value"][0] == pytest.approx(0.5 / 10.5, rel=0.25)  # its chance of falling in the shallow runs


@pytest.mark.parametrize("keys", [{"block": "pair"}, {"design": "~ condition + pair"}])
def test_pairs_are_allowed_for(keys):
    counts = draw(5, rows=400, changed=40, pair_sd=1.0, sd=0.1)
    paired, unpaired = analysed(counts, sheet={"pair": "wxyzwxyz"}, **keys), analysed(counts)
    assert paired["significant"][:40].sum() >= unpaired["significant"][:40].sum() + 15
    assert paired["significant"][40:].sum() <= 4


def test_blocks_within_a_condition_are_refused():
    with pytest.raises(InputError, match="each of its levels holds both sides"):
        analysed(draw(1, rows=50), sheet={"mouse": "wwxxyyzz"}, block="mouse")


def test_an_f_test_finds_the_group_that_differs():
    table = analysed(draw(6, groups="aaaacccbbb", changed=40), "aaaacccbbb", contrasts={"any": {"factor": "condition"}})
    assert table["significant"][:40].sum() >= 25 and table["significant"][40:].sum() <= 4
    assert table["log2_fc"].isna().all()


def test_the_counts_of_peptides_are_summed_and_never_normalized():
    counts = draw(7, rows=200, depths=np.repeat([1, 2], 4))
    matrix = as_matrix(counts, [f"P{row // 2}" for row in range(200)], condition="aaaabbbb")
    tested = prepare(matrix, statistics="counts", imputation="min").steps["tested"]
    sums = (counts[::2] + counts[1::2])[tested.features["protein"].str[1:].astype(int)]
    assert np.nan_to_num(np.exp2(tested.values)) == pytest.approx(sums)


def test_intensities_get_a_warning():
    matrix = small_matrix(np.random.default_rng(1).normal(20, 1, (40, 4)), condition="aabb")
    told = prepare(matrix, statistics="counts").tables["messages"].query("level == 'warning'")["text"]
    assert told.str.contains("do not look like counts").any()


@pytest.mark.slow
def test_the_case_of_fragpipe_counts_with_twice_the_spectra_in_one_condition():
    case = shared("cases", "spectral-counts-unequal-depth")
    table = prepare(case / "data.tsv", case / "config/samples.tsv", statistics="counts").tables["differential"]
    assert 8 <= table["significant"].sum() <= 10
    assert abs(table["log2_fc"].median()) < 0.05
