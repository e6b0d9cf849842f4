import numpy as np
import pytest

from pepweave.models.design.drift import curve_basis
from pepweave.preprocessing.drift.chance import chance_of
from pepweave.preprocessing.drift.curves import _FLEXIBILITIES, Runs, _held_out, fit_curves, try_basis

BASIS = curve_basis(np.linspace(0, 1, 24), 4)
LATER = (np.arange(24) % 4 < np.arange(24) // 6 + 0.5) * 1.0
DESIGN = np.column_stack([np.ones(24), LATER])


def test_held_out_errors_equal_those_of_refitting_without_each_unit():
    rng = np.random.default_rng(0)
    values, units = rng.normal(20, 1, (3, 24)), np.array([0, 0, 1, 1, 1, 0, *range(2, 20)])
    values[1, [1, 7, 23]] = np.nan
    squares = _held_out(Runs(values, DESIGN, units), BASIS)[0]
    columns = np.hstack([DESIGN, BASIS])
    for at, flexibility in enumerate(_FLEXIBILITIES):
        for row, own in enumerate(values):
            for unit in range(20):
                used, out = (units != unit) & ~np.isnan(own), units == unit
                gram = columns[used].T @ columns[used] + np.diag([0, 0, *[1 / flexibility] * 4])
                errors = own[out] - columns[out] @ np.linalg.solve(gram, columns[used].T @ own[used])
                np.testing.assert_allclose(squares[at, row, out], errors**2, atol=1e-4)


def test_only_drifting_features_get_curves_and_a_condition_that_follows_the_order_stays():
    rng = np.random.default_rng(1)
    drift = np.outer(np.arange(400) < 100, np.linspace(-1, 1, 24))
    runs = Runs(rng.normal(0, 0.2, (400, 24)) + drift + 2 * LATER, DESIGN, np.arange(24))
    curves = fit_curves(runs, BASIS, try_basis(runs, BASIS)) @ BASIS.T
    assert np.abs(curves - drift)[:100].mean() < 0.1
    assert curves[100:].any(axis=1).mean() < 0.2
    assert np.linalg.lstsq(DESIGN, (runs.values - curves).T)[0][1].mean() == pytest.approx(2, abs=0.03)


def test_a_feature_with_too_few_values_gets_no_fit():
    values = np.random.default_rng(2).normal(0, 0.1, (50, 24)) + np.linspace(0, 2, 24)
    values[0, 3:], values[1], values[2] = np.nan, np.nan, 5.0
    runs = Runs(values, DESIGN, np.arange(24))
    assert np.isnan(fit_curves(runs, BASIS, try_basis(runs, BASIS))[:, 0]).tolist() == [True] * 3 + [False] * 47


def test_injections_of_one_subject_side_by_side_do_not_pass_for_drift():
    rng, subjects = np.random.default_rng(3), np.arange(24) // 3
    values = rng.normal(0, 1, (300, 8))[:, subjects] + rng.normal(0, 0.1, (300, 24))
    tied, untied = (Runs(values, DESIGN[:, :1], units) for units in (subjects, np.arange(24)))
    assert try_basis(untied, BASIS).gain > 0.1
    assert try_basis(tied, BASIS).gain < 0.02
    assert chance_of(untied, BASIS) < 0.01 < chance_of(tied, BASIS)


def test_chances_hold_for_related_features_with_gaps_and_a_noisy_group():
    chances = []
    for seed in range(60):
        rng = np.random.default_rng(seed)
        values = (rng.normal(size=(200, 24)) + rng.normal(size=(200, 2)) @ rng.normal(size=(2, 24))) * (1 + LATER)
        values[rng.random(values.shape) < 0.2] = np.nan
        chances.append(chance_of(Runs(values, DESIGN, np.arange(24)), BASIS))
    assert np.mean(np.array(chances) <= 0.05) <= 0.12
    assert 0.35 < np.mean(chances) < 0.65
