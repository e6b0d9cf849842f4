from dataclasses import replace

import numpy as np
import pytest

from pepweave import prepare
from pepweave.arrays import variance_observed
from pepweave.errors import InputError
from pepweave.models.design.drift import with_drift
from pepweave.output.figures.drift import drift_plots
from pepweave.output.publishing.record import _drift_sources
from pepweave.preprocessing.drift.step import correct_drift
from pepweave.preprocessing.normalization import normalize
from tests.benchmarks.drift import BY_CONDITION, change_in_cv, drift_of, repeated_animals, sheet_in_order, study

CONTRAST = {"contrasts": {"effect": {"numerator": "b", "denominator": "a"}}}


def cohort(drift=0.4, samples=24, proteins=100, **layout):
    rng = np.random.default_rng(0)
    return study(rng, sheet_in_order(rng, samples, **layout), drift=drift, proteins=proteins)


def with_columns(matrix, **columns):
    return replace(matrix, samples=matrix.samples.assign(**columns).astype("str"))


def told(result):
    return " ".join(result.tables["messages"]["text"])


def corrected(matrix, source):
    return correct_drift(matrix, source=source, kept=BY_CONDITION, levels=True)


@pytest.mark.parametrize("source", ["qc", "samples", "auto"])
def test_planted_drift_is_removed_by_columns_that_the_design_gets(source):
    clean = normalize(cohort(0, batches=2, pool_every=4), method="median")
    drifting = clean.with_values(clean.values + drift_of(np.random.default_rng(1), clean, 0.5))
    after, own = corrected(drifting, source), (clean.samples["role"] == "sample").to_numpy()
    left, planted = (np.nanmean(variance_observed((each.values - clean.values)[:, own])) for each in (after, drifting))
    assert left < 0.15 * planted
    full = ~np.isnan(after.values).any(axis=1)
    design, shifts = with_drift(np.ones((48, 1)), after.samples[own]), (drifting.values - after.values)[full][:, own].T
    np.testing.assert_allclose(design @ np.linalg.lstsq(design, shifts)[0], shifts, atol=1e-8)


@pytest.mark.parametrize("source", ["qc", "samples"])
def test_without_drift_the_cv_of_unused_runs_rises_by_under_two_percent(source):
    assert max(change_in_cv(seed, source, drift=0, samples=12, batches=2) for seed in range(3)) < 0.02


def test_features_that_the_pools_lack_and_samples_beyond_the_last_pool():
    matrix = normalize(cohort(0, pool_every=3), method="median")
    pools = (matrix.samples["role"] == "qc").to_numpy()
    values = matrix.values + np.linspace(0, 4, len(pools))
    values[np.ix_(np.arange(10), pools)] = np.nan
    matrix = matrix.with_values(values).take_samples(~pools | (np.arange(len(pools)) < 22))
    after = corrected(matrix, "qc")
    shifts = matrix.values - after.values
    assert np.nansum(np.abs(shifts[:10])) == 0
    assert np.ptp(np.nanmedian(shifts[10:, -8:], axis=0)) < 0.2 < 2 < np.ptp(np.nanmedian(shifts[10:], axis=0))
    assert "level over the 9 samples beyond" in after.messages[-1].text


def test_pools_that_drift_unlike_the_samples_are_not_used():
    matrix = cohort(0, pool_every=4)
    pools = (matrix.samples["role"] == "qc").to_numpy()
    matrix = matrix.with_values(
        matrix.values + drift_of(np.random.default_rng(1), matrix, 0.5) * np.where(pools, 1, -1)
    )
    unchanged = corrected(matrix, "qc")
    np.testing.assert_array_equal(unchanged.values, matrix.values)
    assert "the QC runs do not predict it" in unchanged.messages[0].text
    assert corrected(matrix, "auto").messages[0].text.startswith("Drift was corrected from the samples")


def test_a_small_batch_gets_a_level_and_no_curve():
    matrix = cohort(batches=2).take_samples(np.arange(28))
    texts = [each.text for each in corrected(matrix, "samples").messages]
    assert texts[1].startswith('Drift was not corrected in batch "1": there are too few')
    assert texts[2].startswith("The batches' levels were aligned")


@pytest.mark.parametrize("statistics", ["joint", "moderated_t", "linear"])
def test_drift_that_follows_the_condition_makes_no_false_calls(statistics):
    matrix = cohort(samples=30, proteins=300, following=1.5)
    off, on = (prepare(matrix, drift=drift, statistics=statistics, **CONTRAST) for drift in ("none", "samples"))
    assert (off.tables["differential"]["p_value"] < 0.05).mean() > 0.2
    assert 0.02 < (on.tables["differential"]["p_value"] < 0.05).mean() < 0.085


def test_the_run_tells_draws_and_describes_the_correction():
    result = prepare(cohort(batches=2, pool_every=4), drift="qc", **CONTRAST)
    assert 'Drift was corrected from the QC runs in batch "0"' in told(result)
    assert result.steps["normalized"].values.shape[1] == 48 < result.steps["with_controls"].values.shape[1]
    assert result.tables["drift"]["id"].nunique() == 3
    assert "drift" not in set(result.tables["warnings"]["check"])
    assert _drift_sources("\n".join(result.tables["messages"]["text"]))["curves"] == ["the QC runs"]
    assert [plot.name for plot in drift_plots(result.tables)] == ["drift"]


@pytest.mark.parametrize(
    ("drift", "keys", "warned"),
    [
        ("curved", {}, True),
        ("linear", {}, True),
        ("linear", {"design": "~ condition + run_order", "numeric": ["run_order"]}, False),
        ("none", {}, False),
    ],
)
def test_drift_that_is_left_in_gets_a_warning(drift, keys, warned):
    matrix = cohort(0.4 * (drift == "curved"), following=1.5)
    slopes = np.random.default_rng(1).normal(0, 1, len(matrix.values)) * (drift == "linear")
    changes = np.random.default_rng(2).normal(0, 1, len(matrix.values))
    added = np.outer(slopes, np.linspace(-1, 1, 24)) + np.outer(changes, matrix.samples["condition"] == "b")
    checks = prepare(matrix.with_values(matrix.values + added), **CONTRAST, **keys).tables["warnings"]["check"]
    assert ("drift" in set(checks)) == warned


@pytest.mark.parametrize(
    ("columns", "keys", "words"),
    [
        ({"condition": list("a" * 12 + "b" * 12)}, {}, 'run in the order of "condition"'),
        ({"batch": lambda sheet: sheet["condition"]}, {}, "confounded with `batch`"),
        ({"run_order": ""}, {}, "needs a column `run_order`"),
        ({"run_order": ["", *range(23)]}, {}, '"s1" has no single `run_order`'),
        ({"batch": ["", *"x" * 23]}, {}, '"s1" has no `batch`'),
        ({}, {"drift": "qc"}, "needs runs with the `role` qc"),
        ({}, {"statistics": "welch_t"}, "cannot allow for a correction"),
    ],
)
def test_what_cannot_be_corrected_is_refused(columns, keys, words):
    with pytest.raises(InputError, match=words):
        prepare(with_columns(cohort(proteins=20), **columns), **{"drift": "auto"} | keys, **CONTRAST)


def test_conditions_run_one_after_the_other_are_corrected_from_pools_with_a_warning():
    result = prepare(cohort(pool_every=4, following=100), drift="qc", **CONTRAST)
    assert "The QC runs correct the values, but" in told(result)
    assert "times as large as" in told(result)
    assert (result.tables["differential"]["p_value"] < 0.05).mean() < 0.12


@pytest.mark.parametrize("keys", [{}, {"design": "~ time + (1 | culture)"}])
def test_a_time_course_keeps_its_changes_and_gains_none(keys):
    rng = np.random.default_rng(0)
    matrix = cohort(samples=36, proteins=200)
    times = np.repeat(np.arange(6), 6)
    times = times[np.argsort(times + rng.normal(0, 2, 36))]
    changing = matrix.features["protein"].isin(matrix.features["protein"].unique()[:20]).to_numpy()
    matrix = with_columns(matrix, time=times, condition="a", culture=rng.permutation(36) // 4)
    matrix = matrix.with_values(matrix.values + np.outer(changing, times * 0.5))
    settings = {"type": "timecourse", "statistics": "moderated_f", **keys}
    off, on = (prepare(matrix, drift=each, **settings).tables["timecourse"] for each in ("none", "samples"))
    planted = on["protein"].isin(matrix.features["protein"][changing])
    assert (off["p_value"][~planted] < 0.05).mean() > 0.15
    assert (on["p_value"][~planted] < 0.05).mean() < 0.1
    assert on["significant"][planted].mean() > 0.8


def test_a_metaprotein_correction_is_blind_to_the_outcome():
    matrix = cohort(samples=40, following=3)
    shuffled = with_columns(matrix, condition=np.random.default_rng(0).permutation(matrix.samples["condition"]))
    keys = {"type": "metaprotein", "drift": "auto", "outcome": {"column": "condition", "positive": "b"}}
    one, other = (prepare(each, **keys) for each in (matrix, shuffled))
    np.testing.assert_array_equal(one.steps["normalized"].values, other.steps["normalized"].values)
    assert one.steps["normalized"].messages[-1].text.startswith("Drift was corrected from the samples")
    for result, warned in ((one, True), (other, False)):
        assert any("without looking at the outcome" in each.text for each in result.analysis.messages) == warned


@pytest.mark.slow
def test_repeated_animals_agree_better_than_after_batch_centring():
    gaps = repeated_animals()
    assert (gaps["Drift"] < gaps["Batch centring"])[["All pairs", "Those injected twice"]].all()


@pytest.mark.parametrize(
    "keys",
    [
        {"design": "~ condition + batch + run_order", "numeric": ["run_order"]},
        {"design": "~ condition + (1 | batch)", "block": "subject"},
        {"filter": {"max_qc_cv": 2}, "imputation": {"method": "normal", "draws": 2}, "statistics": "moderated_t"},
    ],
)
def test_it_works_beside_other_terms_and_steps(keys):
    matrix = cohort(batches=2, pool_every=6, proteins=60)
    matrix = with_columns(matrix, subject=matrix.samples["condition"] + (matrix.samples.index // 4).astype("str"))
    tables = prepare(matrix, drift="auto", **CONTRAST, **keys).tables
    assert len(tables["drift"])
    assert tables["differential"]["p_value"].notna().mean() > 0.9
    assert tables["differential"]["significant"].sum() <= 2
