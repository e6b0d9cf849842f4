from itertools import combinations

import numpy as np
import pytest
from scipy.special import expit, logsumexp, softmax
from scipy.stats import norm

from pepweave.analyses.metaprotein.diffuse import SIZES, fit_diffuse
from pepweave.analyses.metaprotein.logistic import INTERCEPT_SD, fit_models, laplace, screen_neighbours
from pepweave.analyses.metaprotein.scoring import auc
from pepweave.analyses.metaprotein.search import Search

SEARCH = Search(expected_size=10, coefficient_sd=1, diffuse=0.5, steps=20, models=200)


def problem(effects, candidates, samples, seed=0):
    rows, classes = np.random.default_rng(seed).standard_normal((candidates, samples)), np.arange(samples) % 2.0
    rows[: len(effects)] += np.outer(effects, classes)
    return (rows - rows.mean(axis=1, keepdims=True)) / rows.std(axis=1, keepdims=True), classes


def padded(rows):
    return np.vstack([rows, np.zeros(rows.shape[1])])


def fit(rows, classes, terms, log_odds=0):
    start = np.zeros((1, len(terms) + 1))
    return fit_models(padded(rows), classes, np.array([terms], int), start, sd=1, log_odds=log_odds)


def test_the_evidence_agrees_with_integration_and_ignores_unused_slots():
    rows, classes = problem([1], 1, 80)
    grid = np.linspace(-4, 4, 161)
    intercept, slope = (each.reshape(-1, 1) for each in np.meshgrid(grid, grid))
    logs = np.log(expit((intercept + slope * rows) * (2 * classes - 1))).sum(axis=1, keepdims=True)
    exact = logsumexp(logs + norm.logpdf(intercept, 0, INTERCEPT_SD) + norm.logpdf(slope)) + 2 * np.log(0.05)
    assert fit(rows, classes, [0]).scores[0] == pytest.approx(exact, abs=0.05)
    assert fit(rows, classes, [-1, 0], -2).scores[0] == pytest.approx(fit(rows, classes, [0], -2).scores[0])


def test_the_screen_follows_the_exact_scores():
    rows, classes = problem([0.5, 0.4, 0.3], 30, 200)
    here = fit(rows, classes, [0, 1])
    added, swapped = screen_neighbours(padded(rows), classes, here.terms[0], here.coefficients[0], sd=1)
    for screened, kept in ((added, [0, 1]), (swapped[0], [1]), (swapped[1], [0])):
        exact = [fit(rows, classes, [*kept, each]).scores[0] - here.scores[0] for each in range(2, 30)]
        np.testing.assert_allclose(screened[2:], exact, rtol=0.25, atol=0.5)  # a strong term's loss is not quadratic
        assert np.corrcoef(screened[2:], exact)[0, 1] > 0.98


def test_the_search_agrees_with_exhaustive_enumeration():
    rows, classes = problem([1, 0.7, 0.5], 10, 80)
    search = Search(expected_size=2, coefficient_sd=1, diffuse=0, steps=100, models=1024)
    every = [terms for size in range(11) for terms in combinations(range(10), size)]
    fits = [fit(rows, classes, terms, np.log(2 / 8)) for terms in every]
    weights = softmax([each.scores[0] for each in fits])
    each_model = [expit(each.coefficients[0, 0] + each.coefficients[0, 1:] @ rows[each.terms[0]]) for each in fits]
    found = search.run(rows, classes, np.random.default_rng(1))
    assert set(found.terms[0]) - {-1} == set(every[weights.argmax()])
    assert found.weights[0] == pytest.approx(weights.max(), rel=0.02)
    np.testing.assert_allclose(found.probabilities(rows), weights @ each_model, atol=0.005)


@pytest.mark.parametrize("candidates", [10, 90])
def test_a_diffuse_model_is_a_ridge_regression_on_all_candidates(candidates):
    rows, classes = problem([0.4] * 10, candidates, 40)
    coefficients, evidence = fit_diffuse(rows, classes, np.array([0]), sd=2)
    design = np.vstack([np.ones(40), rows])[None]
    modes, expected = laplace(design, classes, np.zeros((1, candidates + 1)), sd=SIZES[1] / candidates**0.5)
    np.testing.assert_allclose(coefficients[1], modes[0], atol=0.01)
    assert evidence[1] == pytest.approx(expected[0], abs=0.02)


def test_planted_markers_are_found_on_any_scale():
    rows, classes = problem([1.5] * 3, 300, 150)
    found, moved = (SEARCH.run(each, classes, np.random.default_rng(1)) for each in (rows, 7 * rows + 20))
    assert all(found.weights @ (found.terms == marker).any(axis=1) > 0.95 for marker in range(3))
    assert found.diffuse_weights[: len(SIZES)].sum() < 0.01
    np.testing.assert_allclose(found.probabilities(rows), moved.probabilities(7 * rows + 20), atol=1e-6)


def test_many_small_effects_go_to_the_diffuse_models():
    rows, classes = problem([0.3] * 150, 300, 500)
    found = SEARCH.run(rows[:, :80], classes[:80], np.random.default_rng(1))
    assert found.diffuse_weights.sum() > 0.9
    assert auc(found.probabilities(rows[:, 80:]), classes[80:]) > 0.9


def test_with_no_effect_predictions_stay_near_the_prevalence():
    rows, classes = problem([], 300, 600)
    found = SEARCH.run(rows[:, :100], classes[:100], np.random.default_rng(1))
    assert np.abs(found.probabilities(rows[:, 100:]) - 0.5).mean() < 0.15


def test_separation_twins_and_constants_give_finite_models():
    classes = np.arange(40) % 2.0
    rows = np.array([classes, classes, np.ones(40)])
    found = Search(1, 10, 0.5, 20, 200).run(rows, classes, np.random.default_rng(1))
    np.testing.assert_allclose(found.probabilities(rows), classes, atol=0.02)


def test_with_no_candidates_the_prediction_is_the_prevalence():
    rows, classes = np.empty((0, 40)), (np.arange(40) < 10) * 1.0
    found = SEARCH.run(rows, classes, np.random.default_rng(1))
    np.testing.assert_allclose(found.probabilities(rows), 0.25, atol=0.01)
