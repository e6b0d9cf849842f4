from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.analyses.metaprotein.application import apply_model
from pepweave.analyses.metaprotein.saved import Model
from pepweave.analyses.metaprotein.stored import models
from pepweave.analyses.metaprotein.stored.models import read_model, write_model
from pepweave.analyses.metaprotein.training import train
from pepweave.errors import InputError
from pepweave.io.storage.matrices import write_matrix
from pepweave.simulate.cohort import simulate_cohort

OUTCOME = {"column": "outcome", "positive": "responder", "negative": ["non_responder"]}
NONE = {"method": "none"}


@pytest.fixture(scope="module")
def cohort():
    return simulate_cohort(np.random.default_rng(1), proteins=30, effect=1.5)


@pytest.fixture(scope="module")
def posterior(cohort):
    return prepare(cohort.matrix, type="metaprotein", sweeps=200, draws=25, normalization="none").steps["fit"]


@pytest.fixture(scope="module")
def model(cohort, posterior):
    predictor = {"folds": 2, "draws": 8, "permutations": 9}
    step = prepare(cohort.matrix, type="metaprotein", outcome=OUTCOME, predictor=predictor).analysis.steps["trained"]
    trained = train(posterior, **step.settings)
    return model_of(cohort, posterior, trained.predictor, OUTCOME)


def model_of(cohort, posterior, predictor, outcome):
    tested = prepare(cohort.matrix, type="metaprotein", normalization="none").steps["tested"]
    return Model.of(posterior, predictor, values=tested.values, outcome=outcome, normalization=NONE, gaps="low")


def applied(model, matrix, outcome=None, normalization=NONE, **alignment):
    tables, told = apply_model(
        model, {"new": matrix}, alignment=alignment, outcome=outcome, normalization=normalization
    )
    return tables, " ".join(each.text for each in told if each.level == "warning")


def differences_from_fit(cohort, posterior, model, **alignment):
    scores = applied(model, cohort.matrix, **alignment)[0]["scores"]["score"].to_numpy().reshape(-1, 96)
    return scores - posterior.draws.scores.mean(axis=0)[posterior.in_use()]


def test_the_training_cohort_gets_its_scores_back(cohort, posterior, model):
    assert np.median(np.sqrt((differences_from_fit(cohort, posterior, model) ** 2).mean(axis=1))) < 0.08


def test_with_the_training_means_the_scores_differ_only_by_each_samples_offset(cohort, posterior, model):
    differences = differences_from_fit(cohort, posterior, model, centre="training")
    offsets = differences.mean(axis=0)[:, None]
    rest = differences.T - offsets @ np.linalg.lstsq(offsets, differences.T)[0]
    assert np.median(np.sqrt((rest**2).mean(axis=0))) < 0.08


def test_a_cohort_from_another_instrument_is_predicted(cohort, model):
    tables, warnings = applied(model, cohort.later)
    assert tables["performance"]["auc"].item() > 0.85
    assert (tables["alignment"]["basis"] == "position").mean() > 0.7
    assert not warnings


def test_outcomes_do_not_reach_the_predictions(cohort, model):
    blind = replace(cohort.later, samples=cohort.later.samples[["sample"]])
    tables, known = applied(model, blind)[0], applied(model, cohort.later)[0]
    assert tables["predictions"]["probability"].equals(known["predictions"]["probability"])
    assert tables["roc"].empty
    assert list(tables["roc"]) == list(known["roc"])


def test_a_training_sample_is_known_under_another_name_and_offset(cohort, model, tmp_path):
    write_model(model, tmp_path / "model.parquet")
    some = cohort.matrix.take_samples(np.arange(12))
    measured_again = np.random.default_rng(0).normal(0, 0.05, some.values.shape) * (np.arange(12) != 3)
    renamed = replace(
        some, values=some.values + measured_again + 1.7, samples=pd.DataFrame({"sample": list("abcdefghijkl")})
    )
    assert 'trained on the very values of "d". ' in applied(read_model(tmp_path / "model.parquet"), renamed)[1]


def test_a_cohort_with_no_effect_is_not_told_apart(cohort, model):
    rng, later = np.random.default_rng(0), cohort.later
    noise = replace(later, values=np.where(later.observed, rng.normal(20, 1, later.values.shape), np.nan))
    assert applied(model, noise)[0]["performance"]["p_value"].item() > 0.01


def test_one_sample_gets_what_it_gets_among_others(cohort, model):
    alone, warnings = applied(model, cohort.matrix.take_samples(np.array([5])))
    among = applied(model, cohort.matrix, centre="training")[0]["scores"].query("sample == 'patient006'")
    np.testing.assert_allclose(alone["scores"]["score"], among["score"], atol=1e-3)
    assert len(alone["predictions"]) == 1
    assert "training cohort" in warnings
    with pytest.raises(InputError, match="own means need"):
        applied(model, cohort.later.take_samples(np.array([5])), centre="cohort")


def test_other_spellings_of_the_outcome_are_scored_once_they_are_given(cohort, model):
    sheet = cohort.later.samples
    other = replace(cohort.later, samples=sheet.assign(outcome=np.where(sheet["outcome"] == "responder", "yes", "no")))
    assert "in neither class" in applied(model, other)[1]
    tables = applied(model, other, {"column": "outcome", "positive": "yes", "negative": []})[0]
    assert tables["performance"]["auc"].item() > 0.85


def test_few_shared_features_give_a_warning_and_then_an_error(cohort, model):
    assert "of the model's features" in applied(model, cohort.later, by="identifier")[1]
    with pytest.raises(InputError, match=r'"new": only \d+ of'):
        applied(model, cohort.later.take_features(np.arange(20)), by="identifier")


def test_another_normalization_gives_a_warning(cohort, model):
    assert "normalization" in applied(model, cohort.later, normalization={"method": "median"})[1]


def test_without_cohorts_or_a_predictor_tables_keep_their_headers(cohort, posterior, model, tmp_path):
    write_model(model_of(cohort, posterior, None, None), tmp_path / "model.parquet")
    plain = applied(read_model(tmp_path / "model.parquet"), cohort.later)[0]
    nothing, messages = apply_model(model, {}, alignment={}, normalization=NONE)
    assert [name for name, table in plain.items() if len(table)] == ["scores", "alignment"]
    assert all(table.empty and list(table) == list(plain[name]) for name, table in nothing.items())
    assert not messages


def test_a_saved_model_predicts_the_same_and_names_no_sample(cohort, model, tmp_path):
    write_model(model, path := tmp_path / "model.parquet")
    for name, table in applied(read_model(path), cohort.later)[0].items():
        pd.testing.assert_frame_equal(table, applied(model, cohort.later)[0][name])
    assert b"patient" not in b"".join(pd.read_parquet(path)["bytes"]) + path.read_bytes()
    assert all(96 not in array.shape for array in vars(read_model(path).parameters).values())


@pytest.mark.parametrize(
    ("fault", "said"),
    [("cut", "damaged"), ("changed", "damaged"), ("matrix", "not a pepweave model"), ("newer", "Upgrade")],
)
def test_a_file_that_cannot_serve_is_refused(cohort, model, tmp_path, monkeypatch, fault, said):
    with monkeypatch.context() as patch:
        patch.setattr(models, "MODEL_VERSION", models.MODEL_VERSION + (fault == "newer"))
        # Only a model of a number or of survival is written in the newest version.
        write_model(replace(model, outcome={"column": "age"}), path := tmp_path / "model.parquet")
    content = path.read_bytes()
    if fault == "matrix":
        write_matrix(cohort.later, path)
    elif fault == "cut":
        path.write_bytes(content[:5000])
    elif fault == "changed":
        path.write_bytes(content.replace(model.parameters.means[1, :4].tobytes(), bytes(16)))
    with pytest.raises(InputError, match=said) as caught:
        read_model(path)
    assert "delete" not in caught.value.problem.lower()
