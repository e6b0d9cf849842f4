"""Numeric and survival outcomes, from the config to the saved model."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from statsmodels.duration.hazard_regression import PHReg

import pepweave
from pepweave.analyses.metaprotein.cross_validation import cross_validate, permute
from pepweave.analyses.metaprotein.figures.outcomes import kaplan_meier
from pepweave.analyses.metaprotein.outcome import Outcome
from pepweave.analyses.metaprotein.scoring import concordance
from pepweave.analyses.metaprotein.search import Search
from pepweave.analyses.metaprotein.stored.models import read_model
from pepweave.errors import InputError
from pepweave.simulate.cohort import simulate_cohort
from tests.benchmarks.outcome_accuracy import NUMERIC, SURVIVAL, with_outcomes

RNG = np.random.default_rng(0)
COHORT = simulate_cohort(RNG, proteins=12, peptides=72, samples=120, markers=0, batches=1)
MARKER = COHORT.scores.iloc[0]
EVERYONE = with_outcomes(COHORT.matrix, (MARKER / MARKER.std()).to_numpy(), RNG)
FIRST, LATER = EVERYONE.part(EVERYONE.sample_names[:70]), EVERYONE.part(EVERYONE.sample_names[70:])
QUICK = {"type": "metaprotein", "sweeps": 60, "chains": 1, "draws": 10, "normalization": "none"}
QUICK |= {"dense_factors": 0, "predictor": {"draws": 2, "steps": 3, "permutations": 19, "folds": 3, "expected_size": 2}}


def with_columns(matrix, **columns):
    sheet = {name: np.resize(cells, len(matrix.samples)).astype(str) for name, cells in columns.items()}
    return replace(matrix, samples=matrix.samples.assign(**sheet))


def planned(outcome, columns=None, **keys):
    return pepweave.prepare(with_columns(FIRST, **columns or {}), **QUICK, outcome=outcome, **keys).analysis


def version(path):
    return json.loads(pq.read_schema(path).metadata[b"pepweave"])["model_version"]


@pytest.fixture(scope="module", params=[NUMERIC, SURVIVAL], ids=["numeric", "survival"])
def trained(request, tmp_path_factory):
    result = pepweave.analyze(FIRST, **QUICK, outcome=request.param, covariates=["age"], numeric=["age"])
    result.save("model", path := tmp_path_factory.mktemp("model") / "model.parquet")
    return result, request.param, str(path)


def applied(path, matrix=LATER, **keys):
    return pepweave.analyze(matrix, type="metaprotein", model=path, normalization="none", **keys)


def test_the_planted_protein_is_found_and_predicts(trained):
    result, outcome, _ = trained
    top, (observed, permuted) = result.tables["metaproteins"].iloc[0], result.tables["performance"].itertuples()
    assert top["main_protein"] == MARKER.name
    assert top["q_value"] < 1e-3
    target = Outcome(**outcome)
    knowing_the_marker = concordance(MARKER.to_numpy()[:70], target.values(FIRST.samples), target.kind)
    assert observed.concordance > knowing_the_marker - 0.05
    assert observed.p_value == 0.05
    assert 0.45 < permuted.concordance < 0.55
    if outcome is NUMERIC:
        peptides = pd.DataFrame(FIRST.values[COHORT.truth["protein"] == MARKER.name].T)
        values = FIRST.samples["value"].astype(float)
        slopes = [own.cov(values) / values[own.notna()].var() for _, own in peptides.items()]
        assert top["log2_fc"] == pytest.approx(np.median(slopes), rel=0.1)
        assert observed.r_squared > 0.4
    else:
        times, marker = target.values(FIRST.samples), MARKER.to_numpy()[:70]
        truth = PHReg(abs(times), marker[:, None] / marker.std(), 1 * (times > 0), ties="efron").fit().params[0]
        assert top["hazard_ratio"] == pytest.approx(np.exp(truth), rel=0.15)
        assert np.isnan(top["log2_fc"])
    assert ("observed_1" if outcome is NUMERIC else "survival_1") in result.figures


def test_the_saved_model_predicts_other_patients(trained):
    _, outcome, path = trained
    tables = applied(path).tables
    assert version(path) == 2
    assert tables["performance"]["concordance"][0] > 0.68
    assert tables["performance"]["p_value"][0] < 1e-3
    unknown = applied(path, replace(LATER, samples=LATER.samples[["sample"]])).tables
    assert unknown["performance"].empty
    np.testing.assert_array_equal(unknown["predictions"]["prediction"], tables["predictions"]["prediction"])
    with pytest.raises(InputError, match="the model predicts"):
        applied(path, outcome=SURVIVAL if outcome is NUMERIC else NUMERIC).tables["predictions"]


def test_a_new_cohort_in_another_coding_is_predicted_and_not_scored(trained):
    result = applied(trained[2], with_columns(LATER, died=[1, 2], value=["high", "low"]))
    assert result.tables["performance"].empty
    assert result.tables["predictions"]["prediction"].notna().all()
    assert any("not scored" in each.text and each.level == "warning" for each in result.messages)


def test_zero_and_one_are_classes_whose_model_the_release_can_read(tmp_path):
    assert planned({"column": "died"}).settings == planned({"column": "died", "positive": "1"}).settings
    keys = QUICK | {"predictor": {"draws": 1, "steps": 2, "permutations": 0}}
    pepweave.analyze(FIRST, **keys, outcome={"column": "died"}).save("model", path := tmp_path / "model.parquet")
    assert version(path) == 1
    assert read_model(path).outcome == {"column": "died", "positive": "1", "negative": ["0"]}
    assert applied(str(path), outcome={"column": "died"}).tables["performance"]["auc"][0] > 0.6


@pytest.mark.parametrize(
    "cells", [("1", "0"), ("1.0", "0.0"), ("TRUE", "false"), ("Yes", "No"), ("1:DECEASED", "0:LIVING")]
)
def test_plain_codings_of_an_event_agree(cells):
    sheet = pd.DataFrame({"sample": list("abcd"), "months": ["3", "5", "0", "7"], "died": [*cells, cells[1], ""]})
    np.testing.assert_array_equal(np.sign(Outcome(**SURVIVAL).values(sheet)), [1, -1, -1, np.nan])


@pytest.mark.parametrize(
    ("outcome", "columns", "keys", "words"),
    [
        ({"positive": "yes"}, {}, {}, "either `column`"),
        ({"time": "months"}, {}, {}, "both `time` and `event`"),
        ({"column": "outcome"}, {}, {}, "with `positive`"),
        (NUMERIC, {"value": [1, 2]}, {}, "with `positive`"),
        (SURVIVAL, {"died": [1, 2]}, {}, "not certain"),
        (SURVIVAL | {"event": "censored"}, {"censored": [0, 1]}, {}, "not certain"),
        (SURVIVAL | {"event": "alive"}, {"alive": ["yes", "no"]}, {}, "not certain"),
        (SURVIVAL, {"died": [1] * 2 + [0] * 68}, {}, "too few for 3 folds"),
        (SURVIVAL, {"months": [-1, 2]}, {}, "below zero"),
        (SURVIVAL, {}, {"covariates": ["age"]}, "under `numeric`"),
        (SURVIVAL, {}, {"known": ["died"]}, "gives the outcome away"),
        (NUMERIC, {"copy": FIRST.samples["value"]}, {"covariates": ["copy"], "numeric": ["copy"]}, "determine"),
        (None, {}, {"covariates": ["batch"]}, "Name one"),
    ],
)
def test_what_cannot_be_read_with_certainty_is_refused(outcome, columns, keys, words):
    with pytest.raises(InputError, match=words):
        planned(outcome, columns, **keys)


@pytest.mark.parametrize(
    ("outcome", "columns", "words"),
    [
        (NUMERIC, {"value": [*range(69), 999]}, '"patient070" is far from the rest'),
        (NUMERIC, {"value": [0] * 60 + [*range(1, 11)]}, "skewed"),
        (SURVIVAL, {"died": [1] * 8 + [0] * 62}, "only 8 independent events"),
        (SURVIVAL | {"positive": "2"}, {"died": [2] * 30 + [1] * 40}, '30 samples had the event ("2"'),
    ],
)
def test_the_user_is_told(outcome, columns, words):
    assert any(words in each.text for each in planned(outcome, columns).messages)


@pytest.mark.parametrize("outcome", [NUMERIC, SURVIVAL])
def test_a_fold_is_predicted_without_its_outcomes(outcome):
    target, fold_of = Outcome(**outcome).values(FIRST.samples), np.arange(70) % 2
    rows, search = COHORT.scores.to_numpy()[:, :70], Search(3, 1, 0.5, 3, 50, Outcome(**outcome).kind)
    one, other = (
        cross_validate(rows, each, fold_of, search, np.random.default_rng(1))
        for each in (target, np.where(fold_of == 0, -3 * target, target))
    )
    np.testing.assert_array_equal(one[::2], other[::2])


def test_a_block_trades_its_whole_outcome():
    times = np.repeat(RNG.normal(size=10), 3)
    permuted = permute(times, np.arange(30) // 3, RNG)
    assert sorted(permuted) == sorted(times)
    assert (permuted != times).any()
    assert not np.ptp(permuted.reshape(10, 3), axis=1).any()


def test_kaplan_meier_of_a_worked_example():
    _, surviving = kaplan_meier(np.array([1, 2, 2, 3, 4.0]), np.array([1, 1, 0, 1, 0.0]))
    assert surviving == pytest.approx([4 / 5, 3 / 5, 3 / 10, 3 / 10])
