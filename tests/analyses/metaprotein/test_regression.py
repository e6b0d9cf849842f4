"""Associations with any outcome: against references, on planted effects and with none."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from pepweave.analyses.metaprotein.association import associate
from pepweave.analyses.metaprotein.regression import Regression, hazard_warnings
from pepweave.analyses.metaprotein.scoring import concordance
from tests.benchmarks.outcome_accuracy import coxph, ovarian

SAMPLES = 80
ALONE, NONE = np.arange(SAMPLES), np.empty((SAMPLES, 0))


def study(kind, rng):
    """An outcome that follows a covariate."""
    age = rng.normal(size=SAMPLES)
    times = np.ceil(10 * rng.exponential(np.exp(-age))) * rng.choice([1, 1, -1], SAMPLES)
    number = age + rng.normal(size=SAMPLES)
    return {"survival": times, "numeric": number, "classes": 1.0 * (number > 0.5)}[kind], age[:, None]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def survival_in_r():
    if not shutil.which("Rscript") or subprocess.run(["Rscript", "-e", "library(survival)"]).returncode:
        pytest.skip("R with survival is not installed")


@pytest.mark.parametrize("kind", ["numeric", "survival"])
def test_rows_with_gaps_agree_with_statsmodels(kind, rng):
    target, age = study(kind, rng)
    values = np.where(rng.random((4, SAMPLES)) < 0.1, np.nan, rng.normal(20, 2, (4, SAMPLES)))
    for row, found in zip(values, Regression(kind, target, ALONE, age).test(values).itertuples(), strict=True):
        if kind == "numeric":
            fit = sm.OLS(row, np.column_stack([target, age, np.ones(SAMPLES)]), missing="drop").fit()
        else:
            fit = sm.PHReg(abs(target), np.column_stack([row, age]), 1 * (target > 0), ties="efron").fit()
        estimate = found.difference if kind == "numeric" else found.log_hazard_ratio
        assert (estimate, found.p_value) == pytest.approx((fit.params[0], fit.pvalues[0]), abs=1e-6)


def test_an_idle_covariate_leaves_the_paired_test(rng):
    values, classes, pairs = rng.normal(size=(5, SAMPLES)), ALONE % 2.0, ALONE // 2
    found = Regression("classes", classes, pairs, np.ones((SAMPLES, 1))).test(values)
    np.testing.assert_allclose(found["p_value"], associate(values, classes, pairs)["p_value"])


@pytest.mark.parametrize("kind", ["classes", "numeric", "survival"])
def test_adjusting_removes_a_confounder(kind, rng):
    target, age = study(kind, rng)
    values = age.T + rng.normal(size=(2000, SAMPLES))
    assert (Regression(kind, target, ALONE, NONE).test(values)["p_value"] < 0.05).mean() > 0.5
    assert 0.03 < (Regression(kind, target, ALONE, age).test(values)["p_value"] < 0.05).mean() < 0.075


@pytest.mark.parametrize("kind", ["classes", "numeric", "survival"])
@pytest.mark.parametrize("drift", [0, 0.01])
def test_repeated_samples_of_a_patient_add_no_false_calls(kind, drift, rng):
    target, age = (np.repeat(each, 3, axis=0) for each in study(kind, rng))
    values = np.repeat(rng.normal(size=(2000, SAMPLES)), 3, axis=1) + rng.normal(0, 0.3, (2000, len(target)))
    found = Regression(kind, target, np.repeat(ALONE, 3), age + rng.normal(0, drift, age.shape)).test(values)
    assert 0.03 < (found["p_value"] < 0.05).mean() < 0.075


@pytest.mark.parametrize("kind", ["numeric", "survival"])
def test_rows_that_say_nothing_have_no_result(kind, rng):
    target, age = study(kind, rng)
    values = np.array([np.full(SAMPLES, np.nan), np.ones(SAMPLES), age[:, 0], np.where(ALONE < 3, ALONE, np.nan)])
    assert Regression(kind, target, ALONE, age).test(values)["p_value"].isna().all()


def test_an_effect_that_reverses_over_time_is_warned_of(rng):
    values = rng.normal(size=(30, SAMPLES))
    steady, crossing = rng.exponential(np.exp(-values[0])), np.exp(rng.normal(0, np.exp(1.5 * values[0].clip(-2, 2))))
    tables = (Regression("survival", times, ALONE, NONE).test(values) for times in (steady, crossing))
    quiet, told = (hazard_warnings(table.assign(metaprotein=[f"m{k}" for k in range(30)]), 0.05) for table in tables)
    assert not quiet
    assert 'not proportional for "m0"' in told[0].text


@pytest.mark.slow
def test_tied_and_clustered_times_agree_with_coxph(survival_in_r, rng):
    (times, age), values, blocks = study("survival", rng), rng.normal(size=(10, SAMPLES)), ALONE // 2
    sheet = pd.DataFrame({"time": abs(times), "event": 1 * (times > 0), "block": blocks, "age": age[:, 0]})
    expected, found = coxph(sheet, values), Regression("survival", times, ALONE, age).test(values)
    found["robust_error"] = Regression("survival", times, blocks, age).test(values)["standard_error"] * (39 / 40) ** 0.5
    found["concordance"] = [concordance(row, times, "survival") for row in values]
    np.testing.assert_allclose(found[expected.columns], expected, atol=1e-6)


@pytest.mark.slow
def test_the_ovarian_cohort_agrees_with_coxph_and_its_null_is_at_chance(survival_in_r):
    departures, performance = ovarian()
    assert (departures < 1e-4).all()
    assert 0.45 < performance["concordance"][1] < 0.55
