from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from pepweave import prepare
from pepweave.analyses.metaprotein.cross_validation import cross_validate, deal_folds, permute
from pepweave.analyses.metaprotein.scoring import score_predictions
from pepweave.analyses.metaprotein.search import Search
from pepweave.analyses.metaprotein.stored.predictors import read_trained, write_trained
from pepweave.analyses.metaprotein.training import train
from pepweave.errors import InputError
from pepweave.simulate.cohort import simulate_cohort

COHORT = simulate_cohort(np.random.default_rng(0), proteins=20, samples=60, markers=2, effect=2.5)
PLAN = {"type": "metaprotein", "outcome": {"column": "outcome", "positive": "responder"}}


@pytest.fixture(scope="module")
def posterior():
    return prepare(COHORT.matrix, type="metaprotein", sweeps=200, draws=25, chains=1, normalization="none").steps["fit"]


def trained_on(posterior, outcomes=None, **options):
    if outcomes is not None:
        posterior = replace(posterior, samples=posterior.samples.assign(outcome=outcomes))
    settings = prepare(COHORT.matrix, **PLAN).analysis.steps["trained"].settings
    return train(posterior, **settings | {"draws": 3, "permutations": 0, "steps": 6} | options)


def test_planted_markers_predict_and_their_peptides_come_first(posterior, tmp_path):
    trained = trained_on(posterior, permutations=19)
    observed, permuted = trained.tables["performance"].itertuples()
    markers = posterior.draws.scores[:, [posterior.factors.index(name) for name in COHORT.markers]]
    knowing_the_markers = roc_auc_score(posterior.samples["outcome"] == "responder", markers.mean(axis=(0, 1)))
    assert observed.auc > max(0.9, knowing_the_markers - 0.05)
    assert observed.p_value == 0.05
    assert 0.4 < permuted.auc < 0.6
    assert set(trained.tables["usage"]["metaprotein"][:2]) == set(COHORT.markers)
    assert set(trained.tables["feature_usage"][:6].merge(COHORT.truth)["protein"]) <= set(COHORT.markers)

    write_trained(trained, tmp_path / "trained.parquet")
    again = read_trained(tmp_path / "trained.parquet")
    np.testing.assert_equal(vars(again.predictor), vars(trained.predictor))
    for name, table in trained.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], table)


def test_with_no_effect_p_values_are_not_small(posterior):
    shuffled = [np.random.default_rng(seed).permutation(posterior.samples["outcome"]) for seed in range(10)]
    runs = [trained_on(posterior, each, permutations=9, folds=3, steps=3) for each in shuffled]
    observed = pd.concat([each.tables["performance"][:1] for each in runs])
    assert 0.4 < observed["auc"].mean() < 0.6
    assert 0.3 < observed["p_value"].mean() < 0.8
    assert all("not shown to beat chance" in each.messages[0].text for each in runs)


def test_a_sample_with_no_class_is_predicted_by_the_full_model(posterior):
    trained = trained_on(posterior, ["", *posterior.samples["outcome"][1:]], dense=True)
    predictions, draws = trained.tables["predictions"], posterior.draws.spaced(3)
    assert predictions["fold"].isna().tolist() == [True] + [False] * 59
    full = trained.predictor.probabilities(draws.scores, draws.dense).mean(axis=0)
    assert predictions["probability"][0] == pytest.approx(full[0])
    assert "dense_1" in set(trained.tables["usage"]["metaprotein"])


def test_a_sample_with_no_class_is_held_out_with_its_block(posterior):
    paired = replace(posterior, samples=posterior.samples.assign(patient=(np.arange(60) // 2).astype(str)))
    outcomes = ["", *posterior.samples["outcome"][1:]]
    draws = replace(posterior.draws, scores=posterior.draws.scores[..., [1, *range(1, 60)]])
    first, twin = (
        trained_on(replace(paired, draws=draws), outcomes, block="patient").tables["predictions"].iloc[:2].iloc
    )
    assert first["probability"] == pytest.approx(twin["probability"])
    assert first["fold"] == twin["fold"]


def test_known_columns_that_give_the_outcome_away_are_refused():
    sheet = COHORT.matrix.samples
    severity = 3 * (sheet["outcome"] == "responder") + np.arange(60) % 3
    matrix = replace(COHORT.matrix, samples=sheet.assign(severity=severity.astype(str)))
    short = {"type": "metaprotein", "sweeps": 20, "draws": 25}
    with pytest.raises(InputError, match="outcome away"):
        trained_on(prepare(matrix, **short, known=["severity"], numeric=["severity"]).steps["fit"])
    trained = trained_on(prepare(matrix, **short, known=["batch"]).steps["fit"], dense=True)
    assert {"dense_1", "batch: 2"} & set(trained.tables["usage"]["metaprotein"]) == {"dense_1"}


def test_the_order_of_samples_does_not_matter(posterior):
    draws = replace(posterior.draws, scores=posterior.draws.scores[..., ::-1], dense=posterior.draws.dense[..., ::-1])
    turned = replace(posterior, draws=draws, samples=posterior.samples[::-1].reset_index(drop=True))
    one, other = (trained_on(each).tables["predictions"]["probability"] for each in (posterior, turned))
    np.testing.assert_allclose(one, other[::-1])


@pytest.mark.parametrize(("responders", "text"), [(0, "needs both"), (4, "too few for 5 folds")])
def test_too_small_a_class_is_refused(posterior, responders, text):
    with pytest.raises(InputError, match=text):
        trained_on(posterior, np.where(np.arange(60) < responders, "responder", "non_responder"))


def test_a_fold_is_predicted_without_its_outcomes():
    rows, classes, fold_of = np.random.default_rng(0).normal(size=(30, 40)), np.arange(40) % 2.0, np.arange(40) // 10
    one, other = (
        cross_validate(rows, each, fold_of, Search(3, 1, 0.5, 5, 50), np.random.default_rng(1))
        for each in (classes, np.where(fold_of == 0, 1 - classes, classes))
    )
    np.testing.assert_array_equal(one[:10], other[:10])


def test_folds_and_permutations_respect_blocks():
    units, classes = np.arange(40) // 2, np.array([0.0] * 20 + [1.0] * 10 + [0.0, 1.0] * 5)
    rng = np.random.default_rng(0)
    permuted = np.array([permute(classes, units, rng) for _ in range(30)])
    assert (permuted[:, 0:30:2] == permuted[:, 1:30:2]).all()
    assert (permuted[:, 30::2] != permuted[:, 31::2]).all()
    assert (permuted.sum(axis=1) == 15).all()
    assert (permuted.std(axis=0) > 0).all()
    for each in permuted:
        fold_of = deal_folds(each, units, 5, rng)
        assert (fold_of[::2] == fold_of[1::2]).all()
        assert np.bincount(fold_of, each).tolist() == [3] * 5


@pytest.mark.parametrize("decimals", [8, 1, 0, -1])
def test_the_curve_encloses_the_auc_of_scikit_learn_with_ties_too(decimals):
    rng = np.random.default_rng(0)
    probabilities, classes = rng.random((1, 50)).round(decimals), rng.integers(2, size=50) * 1.0
    tables, expected = (
        score_predictions(probabilities, classes, range(50), classes),
        roc_auc_score(classes, probabilities[0]),
    )
    assert tables["performance"]["auc"][0] == pytest.approx(expected)
    assert np.trapezoid(tables["roc"]["true_positive_rate"], tables["roc"]["false_positive_rate"]) == pytest.approx(
        expected
    )


def test_without_both_classes_there_are_predictions_alone():
    tables = score_predictions(np.array([[0.2, 0.4]]), np.array([1, np.nan]), ["a", "b"], ["yes", ""])
    assert [len(table) for table in tables.values()] == [2, 0, 0]
