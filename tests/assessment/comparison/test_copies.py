from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from pepweave import prepare
from pepweave.assessment.comparison.copies import CopyMaker
from pepweave.assessment.comparison.gaps import Curve
from pepweave.assessment.comparison.spaces import Spaces, fit_coordinates
from pepweave.plan.comparison import trial_settings
from pepweave.simulate.label_free import simulate_study

LINEAR = {"rollup": "mean", "statistics": "linear"}


def analyse(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"]


def simulated(**options):
    return simulate_study(np.random.default_rng(2), **({"proteins": 800, "mean_peptides": 3} | options))


def study_of(matrix, **keys):
    return CopyMaker(matrix, **trial_settings(prepare(matrix, **keys).analysis, 1)["study"])


def copies_of(matrix, **keys):
    return study_of(matrix, **keys).copies(np.random.default_rng(0))


@pytest.mark.parametrize(
    ("shape", "keys"),
    [
        ({"replicates": 3}, {}),
        ({"batches": 2}, {"design": "~ condition + batch"}),
        ({"paired": True}, {"design": "~ condition + subject"}),
        ({"technical_replicates": 3}, {"block": "subject"}),
        ({"conditions": "abc"}, {"contrasts": {"any": {"factor": "condition"}}}),
    ],
)
def test_the_null_keeps_nothing_of_strong_real_effects(shape, keys):
    matrix = simulated(changed=0.3, effect=3, **shape).matrix
    keys = keys | {"contrasts": keys.get("contrasts", {"c": {"numerator": "treated", "denominator": "control"}})}
    real, null, unchanged = (
        (analyse(each, **keys, **LINEAR)["p_value"].dropna() < 0.05).mean()
        for each in (matrix, copies_of(matrix, **keys).null, simulated(changed=0, **shape).matrix)
    )
    assert real > 0.2
    assert null == pytest.approx(unchanged, abs=0.03)  # three standard errors


def test_the_null_keeps_the_noise_the_shifts_and_the_blocks():
    matrix = simulated(missing=0, changed=0.2, effect=3, replicates=3).matrix
    study = study_of(matrix)
    null = study.copies(np.random.default_rng(0)).null

    def variance(each):
        values = each.values - study.technical[0]
        return np.mean((values - fit_coordinates(values, study.spaces)[0] @ study.spaces.full.T) ** 2)

    assert variance(null) == pytest.approx(variance(study.matrix), rel=0.1)
    assert np.corrcoef(null.values.mean(axis=0), study.matrix.values.mean(axis=0))[0, 1] > 0.95
    assert null.observed.all()

    blocked = simulated(technical_replicates=3, changed=0).matrix
    ignoring_blocks = [
        (analyse(each, **LINEAR)["p_value"].dropna() < 0.05).mean()
        for each in (blocked, copies_of(blocked, block="subject").null)
    ]
    assert ignoring_blocks[0] > 0.12 and ignoring_blocks[1] == pytest.approx(ignoring_blocks[0], abs=0.04)


def test_gaps_are_as_many_as_before_and_no_longer_tied_to_a_condition():
    matrix = simulated(missing=0.1).matrix
    values = matrix.values.copy()
    values[:300, (matrix.samples["condition"] == "treated").to_numpy()] = np.nan
    copies = copies_of(matrix.with_values(values))
    treated = (copies.null.samples["condition"] == "treated").to_numpy()
    absent = [(~each.observed[:, treated]).all(axis=1).sum() for each in (copies.real, copies.null)]
    assert absent[0] > 280 and absent[1] < 70
    assert np.array_equal(copies.null.observed.sum(axis=1), copies.real.observed.sum(axis=1))


def test_planted_effects_are_like_the_real_ones_and_push_decreases_into_gaps():
    copies = copies_of(simulated(changed=0.2, share_up=0.8, effect=3, missing=0.25).matrix)
    effect = copies.truth.set_index("id")["effect"]
    assert copies.learnt and len(effect) == pytest.approx(160, abs=30)
    assert (effect > 0).mean() == pytest.approx(0.8, abs=0.1)
    assert effect.abs().median() == pytest.approx(3, abs=0.5)

    treated = (copies.null.samples["condition"] == "treated").to_numpy()
    of_feature = copies.null.features["protein"].map(effect).fillna(0).to_numpy()
    change = pd.DataFrame(copies.planted.values - copies.null.values)
    difference = (change.loc[:, treated].mean(axis=1) - change.loc[:, ~treated].mean(axis=1)).dropna()
    np.testing.assert_allclose(difference, of_feature[difference.index], atol=1e-9)
    lowered = np.ix_(of_feature > 0, ~treated)
    assert copies.planted.observed[lowered].mean() < copies.null.observed[lowered].mean() - 0.1


def test_the_detection_curve_is_recovered():
    rng = np.random.default_rng(0)
    level, depths = rng.normal(20, 2, (20_000, 1)), np.linspace(1.5, 3, 12)
    values = np.where(rng.random((20_000, 12)) < expit(depths + 0.7 * (level - 20)), level, np.nan)
    curve = Curve.of(values[~np.isnan(values).all(axis=1)])
    assert curve.slope == pytest.approx(0.7, abs=0.03)
    np.testing.assert_allclose(curve.depths, depths, atol=0.1)


def test_copies_do_not_depend_on_the_order_of_rows_and_samples():
    matrix, rng = simulated(proteins=200, batches=2, effect=3).matrix, np.random.default_rng(0)
    shuffled = matrix.take_features(rng.permutation(len(matrix.values))).take_samples(rng.permutation(8))
    keys = {"design": "~ condition + batch", "contrasts": {"c": {"numerator": "treated", "denominator": "control"}}}
    np.testing.assert_allclose(*(copies_of(each, **keys).planted.values for each in (matrix, shuffled)), atol=1e-5)


def test_repeats_of_a_subject_are_no_replicates():
    matrix = simulated(proteins=20, replicates=2, technical_replicates=4).matrix
    spaces = Spaces.of(matrix.samples, prepare(matrix, block="subject").analysis.steps["fit"].settings["model"])
    assert (spaces.df, spaces.replicate_df) == (14, 2)


def test_reference_channels_stay_and_the_plexes_with_them():
    matrix, rng = simulated(missing=0, replicates=6, changed=0.2, effect=2).matrix, np.random.default_rng(0)
    plex = np.arange(14) % 2
    values = np.column_stack([matrix.values, *[matrix.values.mean(axis=1)] * 2])
    values += rng.normal(0, 2, (len(values), 2))[:, plex]
    sheet = {"sample": [f"s{at}" for at in range(14)], "condition": [*matrix.samples["condition"], "pool", "pool"]}
    samples = pd.DataFrame(sheet | {"plex": plex.astype(str)})
    matrix = replace(matrix, values=values, observed=~np.isnan(values), samples=samples)
    keys = {"normalization": "reference_channel", "rollup": "mean", "statistics": "moderated_t"}
    copies = copies_of(matrix, **keys)
    assert analyse(copies.null, **keys)["significant"].sum() <= 2
    found = analyse(copies.planted, **keys).query("significant")["id"]
    assert copies.truth["id"].isin(found).mean() > 0.8
