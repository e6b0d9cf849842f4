"""Gaps as evidence: on/off proteins, unequal depth, and empty channels."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import xlogy

from pepweave import prepare
from pepweave.matrix import Matrix
from pepweave.models.design.contrasts import Contrast
from pepweave.models.joint.absence import absent_changes
from pepweave.models.joint.chances import Chances
from pepweave.models.joint.detection import detection_series
from pepweave.models.joint.limits import Limits, survivors_bias
from pepweave.simulate.label_free import simulate_study
from tests.benchmarks.designs import CONTRAST, groups, measured_less_deeply, sheet_of, simulated


def analyse(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"].set_index("id")


def with_rows(matrix, **rows):
    names = pd.DataFrame({"feature": list(rows), "protein": list(rows), "gene": ""})
    features = pd.concat([matrix.features[list(names)], names], ignore_index=True)
    return Matrix.of(np.vstack([matrix.values, *rows.values()]), features, matrix.samples)


def test_the_chances_of_detection_reproduce_each_samples_depth():
    rng = np.random.default_rng(0)
    observed = rng.logistic(size=(5000, 12)) < rng.normal(0, 1, (5000, 1)) + np.linspace(-1, 1, 12)
    chance, _ = Chances.of(observed, levelled=True).fitted(np.arange(5000))
    np.testing.assert_allclose(chance.mean(axis=0), observed.mean(axis=0), atol=0.01)


def test_the_series_of_an_on_off_feature_gives_its_likelihood_ratio():
    observed = np.arange(8)[None] < 4
    odds, precision, _ = detection_series(observed, np.zeros(1, int), levelled=False)
    squared_z = (odds[0, :4].mean() - odds[0, 4:].mean()) ** 2 / (
        1 / precision[0, :4].sum() + 1 / precision[0, 4:].sum()
    )
    assert squared_z == pytest.approx(-2 * xlogy(8, 0.5))


def test_an_on_off_change_makes_the_absence_about_as_likely_as_not():
    observed = np.arange(40)[None] < 15  # seen in 15 of 20 samples, against none of 20
    sides = Contrast("c", np.ones((1, 1)), np.arange(40) < 20, np.arange(40) >= 20)
    change = absent_changes(Chances.of(observed, levelled=False), np.zeros(1, int), observed, sides, slope=2.0)[0]
    odds = 15.5 / 5.5 * np.exp(-2 * change)
    assert (1 + odds) ** -20 == pytest.approx(0.5, abs=0.02)


def test_evidence_and_change_grow_with_the_distance_above_the_limit_and_the_number_of_values():
    matrix = simulate_study(np.random.default_rng(0), mean_peptides=1, replicates=5, missing=0.2, shift_sd=0).matrix
    noise = np.random.default_rng(1).normal(0, 0.1, 10)
    rows = {
        f"{level}x{n}": np.where(np.arange(10) >= 10 - n, level + noise, np.nan)
        for level in (21, 23, 26)
        for n in (1, 3, 5)
    }
    table = analyse(with_rows(matrix, **rows)).loc[list(rows)]
    p, change = (table[column].to_numpy().reshape(3, 3) for column in ("p_value", "log2_fc"))
    assert table["is_bound"].all() and (change > 0.1).all()
    assert (np.diff(p, axis=0) < 0).all() and (np.diff(p, axis=1) < 0).all()
    assert (np.diff(change, axis=0) > 0).all() and (np.diff(change, axis=1) > 0).all()
    assert table["significant"].tolist()[::3] == [False] * 3 and table.loc["26x5", "significant"]


def test_planted_on_off_proteins_get_intervals_that_cover_their_change():
    study = simulate_study(
        np.random.default_rng(0), proteins=3000, mean_peptides=2, effect=4, changed=0.2, missing=0.35
    )
    table = analyse(study.matrix).query("is_bound and significant")
    truth = study.truth.set_index("protein")["log2_fc"][table.index]
    assert len(table) > 50 and truth.between(table["ci_low"], table["ci_high"]).mean() > 0.9
    assert 0.6 < (table["log2_fc"] / truth).median() < 1.2


def test_a_sharp_limit_raises_the_surviving_values_as_in_a_truncated_normal():
    rng = np.random.default_rng(0)
    level = np.concatenate([rng.normal(2, 3, 5000), np.zeros(300)])
    values = level[:, None] + rng.standard_normal((len(level), 60))
    values[:, 30:][values[:, 30:] < 0] = np.nan
    bias = survivors_bias(Limits.of(values), values, values, np.arange(len(level)), None)[-300:].mean(axis=0)
    assert bias[:30].mean() == pytest.approx(0, abs=0.02)
    assert bias[30:].mean() == pytest.approx(np.sqrt(2 / np.pi), abs=0.06)


def test_samples_that_hold_more_of_everything_have_no_higher_limit():
    values = np.random.default_rng(0).normal(20, 2, (3000, 1)) + np.repeat([0, 3], 4)
    assert Limits.of(values) is None


@pytest.mark.parametrize("keys", [{}, {"level": "feature"}], ids=str)
@pytest.mark.parametrize("share", [0.15, 0.4])
def test_a_group_measured_less_deeply_gives_no_false_calls(share, keys):
    matrix = measured_less_deeply(simulated(np.random.default_rng(0), groups(12, 12), sd=0.4), share)
    prepared = prepare(matrix, **CONTRAST, **keys)
    table = prepared.tables["differential"].dropna(subset="p_value")
    assert table["significant"].sum() <= 1 and 0.025 < (table["p_value"] < 0.05).mean() < 0.07
    assert prepared.tables["messages"]["text"].str.contains('limit of detection is higher in "s12"').any()


@pytest.mark.parametrize("design", ["~ condition", "~ condition + plex", "~ condition + (1 | plex)"])
def test_an_empty_channel_is_evidence_within_its_plex_and_a_missing_plex_is_not(design):
    sheet = sheet_of(condition=list("aaabbb" * 3 + "aaaaaa"), plex=np.repeat(range(4), 6), channel=np.tile(range(6), 4))
    matrix = simulated(np.random.default_rng(0), sheet, missing=0)
    level, is_a, plex = np.random.default_rng(1).normal(22, 0.1, 24), sheet["condition"] == "a", sheet["plex"]
    rows = {"out": np.where(is_a, level, np.nan), "one_plex": np.where(plex == "3", level, np.nan)}
    table = analyse(with_rows(matrix, **rows, two=np.where(plex < "2", level, np.nan)), design=design, **CONTRAST)
    assert table.index[table["significant"]].tolist() == ["out"]
    assert table.loc["out", "is_bound"] and table.loc["out", "ci_high"] < -1
    assert np.isnan(table.loc["one_plex", ["log2_fc", "p_value"]].astype(float)).all()
    assert table.loc["two", "evidence"] == "intensity"
