from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pepweave import prepare
from pepweave.analyses.metaprotein.assay import plain_sequences
from pepweave.analyses.metaprotein.association import associate
from pepweave.analyses.metaprotein.departures import motif_table
from pepweave.analyses.metaprotein.descriptions import describe
from pepweave.analyses.metaprotein.memberships import dominant_metaproteins, memberships
from pepweave.arrays import mean_observed
from pepweave.io.readers.fasta import Sequences
from pepweave.matrix import Matrix
from pepweave.simulate.cohort import simulate_cohort
from pepweave.simulate.label_free import punch_gaps

OUTCOME = {"column": "outcome", "positive": "responder", "negative": ["non_responder"]}


def described(posterior, matrix, **given):
    rows = pd.Index(matrix.features["feature"]).get_indexer(posterior.features["feature"])
    nothing = dict.fromkeys(["outcome", "block", "usage", "feature_usage", "sequences"])
    return describe(posterior, matrix.take_features(rows), **nothing | given)[0]


@pytest.fixture(scope="module")
def cohort():
    return simulate_cohort(np.random.default_rng(1), proteins=20, samples=80, effect=1.5)


@pytest.fixture(scope="module")
def posterior(cohort):
    return prepare(cohort.matrix, type="metaprotein", sweeps=200, draws=25).steps["fit"]


@pytest.fixture(scope="module")
def tables(posterior, cohort):
    return described(posterior, cohort.matrix, outcome=OUTCOME)


def test_plain_peptides_follow_and_the_others_leave(tables, cohort):
    members = tables["memberships"].merge(cohort.truth[["feature", "kind"]])
    shares = members.groupby("kind")["follows_protein"].mean()
    assert shares["plain"] > 0.95
    assert shares["modified"] < 0.2
    assert shares["wrong"] < 0.2
    assert members.loc[members["kind"] == "unidentified", "follows_protein"].isna().all()


def test_a_membership_summarizes_the_draws_in_that_metaprotein(tables, posterior):
    row = tables["memberships"].loc[tables["memberships"]["probability"].idxmin()]
    members, loadings = posterior.draws.members[:, row.name, 0], posterior.draws.loadings[:, row.name, 0]
    inside = members == np.bincount(members).argmax()
    assert row["probability"] == inside.mean() < 1
    assert row["metaprotein"] == posterior.factors[members[inside][0]]
    assert [row["loading_low"], row["loading_high"]] == pytest.approx(np.quantile(loadings[inside], [0.025, 0.975]))


def test_a_loading_around_zero_does_not_follow(tables, posterior):
    row = tables["memberships"]["follows_protein"].fillna(False).idxmax()
    loadings = posterior.draws.loadings.copy()
    loadings[:, row, 0] = np.linspace(-0.01, 0.02, len(loadings))
    members = memberships(replace(posterior, draws=replace(posterior.draws, loadings=loadings)))
    assert not members["follows_protein"][row]


def test_the_dominant_metaprotein_by_hand():
    pairs = ["AA", "Af", "Af", "Af", " f", " f", " f", "BB", "CB", "DB", "Bg", "Bg", "Cg", "Cg"]
    members = pd.DataFrame([(a.strip(), b) for a, b in pairs], columns=["protein", "metaprotein"])
    assert dominant_metaproteins(members, list("ABC")).to_dict() == {"A": "f", "B": "B", "C": ""}


def test_markers_come_first_and_agree_with_their_rollups(tables, cohort):
    top = tables["metaproteins"].head(4)
    assert set(top["main_protein"]) == set(cohort.markers)
    assert (top["difference"] > 0).all()
    assert (top["q_value"] < 0.01).all()
    assert tables["rollups"]["sum_correlation"].median() > 0.5
    assert tables["scores"].eval("low < score < high").all()


def twofold_cohort(rng):
    """30 proteins of 8 features in two batches, and the exact log2 difference of each between the classes."""
    classes, owner = np.arange(60) % 2, np.arange(240) // 8
    planted, levels = np.repeat([1.0, -1.0, 0.0], [2, 2, 26]), rng.normal(0, 0.5, (30, 30, 2))
    levels = (levels - levels.mean(axis=1, keepdims=True)).reshape(30, 60) + np.outer(planted, classes)
    values = rng.normal(21, 1.5, (240, 1)) + levels[owner] + rng.normal(0, 0.3, (240, 60))
    values += rng.normal(0, 0.4, (240, 2))[:, np.arange(60) // 30]
    features = pd.DataFrame({"feature": [f"f{n}" for n in range(240)], "protein": [f"P{n:02}" for n in owner]})
    sheet = pd.DataFrame({"sample": [f"s{n}" for n in range(60)]})
    sheet["outcome"] = np.where(classes, "responder", "non_responder")
    return Matrix.of(punch_gaps(values, 0.1, rng), features, sheet), pd.Series(planted, features["protein"].unique())


def test_a_planted_twofold_change_is_recovered_in_log2():
    matrix, planted = twofold_cohort(np.random.default_rng(0))
    steps = prepare(matrix, type="metaprotein", sweeps=200, draws=20, chains=1).steps
    tables = described(steps["fit"], steps["tested"], outcome=OUTCOME)
    found = tables["metaproteins"].set_index("metaprotein").loc[planted.index]
    for changes in (found["log2_fc"], tables["rollups"].sort_values("protein")["metaprotein_log2_fc"]):
        assert list(changes[:4]) == pytest.approx(list(planted[:4]), rel=0.1)
        assert np.abs(changes[4:]).max() < 0.15
    assert ((found["ci_low"] < planted) & (planted < found["ci_high"])).all()
    assert tables["rollups"]["sum_log2_fc"].equals(tables["rollups"]["sum_difference"])


def test_kruskal_wallis_agrees_with_scipy(tables, cohort):
    means = pd.Series(mean_observed(cohort.matrix.values), cohort.matrix.features["feature"])
    tested = tables["dominant"].dropna(subset="p_value")
    assert len(tested) > 10
    for row in tested.itertuples():
        own = tables["memberships"].query("protein == @row.protein")
        groups = [means[part["feature"]] for _, part in own.groupby("follows_protein")]
        assert row.p_value == pytest.approx(stats.kruskal(*groups).pvalue)


def test_association_is_welchs_or_the_paired_test_and_copies_add_nothing():
    values, classes = np.random.default_rng(0).normal(size=(5, 12)), np.repeat([1.0, 0.0], 6)
    welch = stats.ttest_ind(values[:, :6], values[:, 6:], axis=1, equal_var=False).pvalue
    copied = associate(np.tile(values, 3), np.tile(classes, 3), np.tile(np.arange(12), 3))
    assert copied["p_value"].to_numpy() == pytest.approx(welch)
    interval = stats.ttest_ind(values[:, :6], values[:, 6:], axis=1, equal_var=False).confidence_interval()
    np.testing.assert_allclose(copied[["ci_low", "ci_high"]].T, interval)
    paired = stats.ttest_rel(values[:, :6], values[:, 6:], axis=1).pvalue
    assert associate(values, classes, np.arange(12) % 6)["p_value"].to_numpy() == pytest.approx(paired)


def test_association_holds_its_level_with_uneven_blocks():
    rng = np.random.default_rng(0)
    blocks = np.repeat(np.arange(24), rng.integers(1, 5, 24))
    classes = np.where(blocks < 8, np.arange(len(blocks)) % 2, blocks % 2).astype(float)
    values = 2 * rng.normal(size=(4000, 24))[:, blocks] + rng.normal(size=(4000, len(blocks)))
    assert 0.03 < (associate(values, classes, blocks)["p_value"] < 0.05).mean() < 0.06


def test_a_planted_motif_is_found_and_a_sequence_counts_once(tables):
    peptides = pd.Series([f"{'A' * n}{'NGT' if n < 10 else 'GG'}K" for n in range(30)] * 2)
    members = pd.DataFrame({"follows_protein": pd.array([n >= 9 for n in range(30)] * 2)})
    found = motif_table(members, peptides).set_index("motif")
    assert found.loc["NxT", "p_value"] == pytest.approx(stats.fisher_exact([[9, 1], [0, 20]]).pvalue)
    assert np.isnan(found.loc["H", "p_value"])
    assert motif_table(members, peptides.str[:0]).empty
    assert (tables["motifs"]["q_value"] > 0.05).all()


def test_sequences_in_names():
    names = ["_AAM(Oxidation (M))PEK_2", "AAC[+57]PEK/3", "AACPEK2", "unknown_1", "SERPINA1", "F1234"]
    features = pd.DataFrame({"feature": names, "protein": "P1", "gene": "SERPINA1"})
    assert plain_sequences(features).tolist() == ["AAMPEK", "AACPEK", "AACPEK", "", "", ""]


def test_assay_peptides_are_ranked_and_placed(posterior, cohort):
    rows = posterior.features.tail(3)
    sequences = Sequences([(rows["protein"].iloc[1], f"MKR{rows['feature'].iloc[1]}AA")], path="a.fasta")
    usage = pd.DataFrame({"feature": rows["feature"], "usage": [0.2, 0.9, 0.0]})
    assay = described(posterior, cohort.matrix, feature_usage=usage, sequences=sequences)["assay_peptides"]
    assert assay["usage"].tolist() == [0.9, 0.2]
    assert assay.loc[0, ["start", "end", "protein_length", "mz"]].tolist() == [4, 14, 16, rows["mz"].iloc[1]]
    assert pd.isna(assay.loc[1, "start"])


@pytest.mark.parametrize("keys", [{"overlap": True}, {"dense_factors": 0, "features_per_factor": 500}])
def test_other_models_without_an_outcome(cohort, keys):
    posterior = prepare(cohort.matrix, type="metaprotein", sweeps=40, draws=10, **keys).steps["fit"]
    tables = described(posterior, cohort.matrix)
    assert tables["metaproteins"]["p_value"].isna().all()
    assert tables["assay_peptides"].empty
    assert ("other_metaproteins" in tables["memberships"]) == ("overlap" in keys)
    assert tables["rollups"].empty == tables["dense"].empty == ("overlap" not in keys)
    assert tables["memberships"]["probability"].between(0, 1, inclusive="right").all()
