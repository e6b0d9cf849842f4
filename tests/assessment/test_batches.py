"""Adjusted abundances: against least squares, on planted batches, and on data with none."""

import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.assessment.batches.removal import remove_batches
from pepweave.assessment.batches.terms import sort_terms
from tests.benchmarks.plex_removal import gaps

# Treated samples are mostly in the later batches.
UNEVEN = pd.DataFrame(
    {
        "sample": [f"s{at}" for at in range(18)],
        "condition": list("ccccct" + "cccttt" + "cttttt"),
        "batch": list("111111222222333333"),
        "age": [str(20 + 7 * at % 31) for at in range(18)],
    }
)
TREATED, BATCH = (UNEVEN["condition"] == "t").to_numpy(), UNEVEN["batch"].astype(int).to_numpy() - 1


def terms_of(sheet=UNEVEN, fixed=("condition", "batch"), random=(), compared=("condition",), bridged=False):
    fixed, random = ([term.split(":") for term in each] for each in (fixed, random))
    return sort_terms(sheet, fixed=fixed, random=random, compared=compared, numeric=["age"], bridged=bridged)


def removed(values, sheet=UNEVEN, **design):
    return remove_batches(np.atleast_2d(values), sheet, terms_of(sheet, **design), sheet[:0])


def analyze(values, sheet, proteins=None, **keys):
    names = [f"P{row}" for row in range(len(values))]
    table = pd.DataFrame(2.0**values, columns=sheet["sample"].tolist())
    table = table.assign(feature=names, protein=names if proteins is None else proteins)
    return pepweave.prepare(table, samples=sheet, **keys)


def cells(result, table="abundances_adjusted"):
    return result.tables[table].iloc[:, 3:].to_numpy()


def test_each_row_is_its_own_least_squares_fit():
    rng = np.random.default_rng(1)
    values = rng.normal(20, 1, (40, 18))
    values[np.arange(40)[:, None], rng.integers(0, 18, (40, 3))] = np.nan
    nuisance = np.column_stack([BATCH == 1, BATCH == 2, UNEVEN["age"].astype(float)])
    for row, found in zip(values, removed(values, fixed=["condition", "batch", "age"]), strict=True):
        seen = ~np.isnan(row)
        fit = np.linalg.lstsq(np.column_stack([np.ones(18), TREATED, nuisance])[seen], row[seen])[0]
        shift = nuisance @ fit[2:]
        np.testing.assert_allclose(found, row - shift + shift[seen].mean(), atol=1e-5)


@pytest.mark.parametrize(
    ("column", "design"),
    [
        ("batch", "~ condition + batch"),
        ("batch", "~ condition + (1 | batch)"),
        ("batch", "~ condition * batch"),
        ("plex", None),
    ],
)
def test_planted_batches_go_and_a_change_that_leans_on_them_stays(column, design):
    rng = np.random.default_rng(2)
    truth = rng.normal(20, 1, (300, 1)) + rng.normal(0, 1, (300, 1)) * TREATED + rng.normal(0, 0.1, (300, 18))
    sheet = UNEVEN.rename(columns={"batch": column})
    result = analyze(truth + rng.normal(0, 1, (300, 3))[:, BATCH], sheet, design=design, normalization="none")
    assert (cells(result, "abundances") - truth).std(axis=1).mean() > 0.5
    assert (cells(result) - truth).std(axis=1).mean() < 0.05


def test_with_no_effect_no_change_is_made_up():
    adjusted = removed(np.random.default_rng(3).normal(20, 1, (3000, 18)))
    changes = adjusted[:, TREATED].mean(axis=1) - adjusted[:, ~TREATED].mean(axis=1)
    design = np.column_stack([TREATED, np.eye(3)[BATCH]])
    assert abs(changes.mean()) < 0.03
    assert changes.var() == pytest.approx(np.linalg.inv(design.T @ design)[0, 0], rel=0.1)


def test_what_cannot_be_told_from_the_condition_is_left_empty():
    values = np.tile(20 + 2.0 * TREATED + 5.0 * BATCH + np.random.default_rng(4).normal(0, 0.01, 18), (4, 1))
    values[0, ~(((BATCH == 0) & ~TREATED) | ((BATCH == 2) & TREATED))] = np.nan  # each condition in its own batch
    values[1, 13:] = np.nan  # alone in its batch
    values[2, BATCH == 1] = np.nan  # absent from a batch, which harms nothing
    values[3, (TREATED & (BATCH < 2)) | (~TREATED & (BATCH == 2))] = np.nan  # only the first two batches are linked
    found = removed(values)
    assert np.isnan(found[0]).all()
    assert np.flatnonzero(~np.isnan(found[1])).tolist() == list(range(12))
    assert (np.isnan(found[2]) == (BATCH == 1)).all() and np.nanstd(found[2] - 2 * TREATED) < 0.02
    assert np.isnan(found[3, 12:]).all() and np.nanstd(found[3]) < 0.02


@pytest.mark.parametrize(("design", "words"), [(None, "left empty"), ("~ condition + (1 | plex)", "looks surer")])
def test_plexes_that_each_hold_one_condition_are_warned_of(design, words):
    sheet = UNEVEN.assign(plex=list("aaabbbcccdddeeefff"), condition=list("c" * 9 + "t" * 9)).drop(columns="batch")
    told = analyze(np.random.default_rng(5).normal(20, 1, (50, 18)), sheet, design=design).tables["batch_messages"]
    assert told.loc[told["level"] == "warning", "text"].str.contains(words).any()


def test_pairs_are_a_nuisance_but_replicates_and_interactions_are_biology():
    sheet = pd.DataFrame({"condition": list("ct" * 6), "pair": list("aabbccddeeff"), "sex": list("f" * 6 + "m" * 6)})
    sheet["mouse"] = sheet["condition"] + list("111122223333")

    def gone(**design):
        terms = terms_of(sheet, **design)
        return terms["removed"], terms["shrunken"]

    assert gone(fixed=["condition", "pair"]) == ([["pair"]], [])
    assert gone(fixed=["condition"], random=["pair"]) == ([], [["pair"]])
    assert gone(fixed=["condition", "sex"], random=["mouse"]) == ([["sex"]], [])
    assert gone(fixed=["condition", "sex", "condition:sex"], random=["pair"]) == ([], [])
    assert gone(fixed=["condition", "pair", "condition:sex"]) == ([], [])


def test_a_random_term_goes_as_far_as_it_is_there():
    rng = np.random.default_rng(6)
    sheet = pd.DataFrame({"condition": list("ct" * 20), "pair": np.repeat(np.arange(20), 2).astype(str)})
    noise, design = rng.normal(0, 0.2, (200, 40)), {"fixed": ["condition"], "random": ["pair"]}
    assert (removed(noise, sheet, **design) - noise).std() < 0.07  # a fixed term would move them by 0.14
    assert removed(noise + rng.normal(0, 2, (200, 20)).repeat(2, axis=1), sheet, **design).std(axis=1).mean() < 0.2


@pytest.mark.parametrize("rollup", ["weighted", "maxlfq"])
def test_pools_are_adjusted_and_not_fitted(rollup):
    rng = np.random.default_rng(7)
    pools = pd.DataFrame({"sample": list("abcde"), "batch": list("12391"), "role": ["qc"] * 4 + ["blank"]})
    sheet, proteins = pd.concat([UNEVEN, pools], ignore_index=True).fillna(""), np.repeat(np.arange(100), 3)
    values = rng.normal(20, 1, (300, 1)) + rng.normal(0, 1, (100, 3))[proteins][:, [*BATCH, 0, 1, 2, 0, 0]]
    values += rng.normal(0, 0.05, values.shape)
    keys = {"design": "~ condition + batch + age", "numeric": ["age"], "rollup": rollup, "normalization": "none"}
    result = analyze(values, sheet, [f"P{each}" for each in proteins], **keys)
    assert result.tables["abundances_adjusted"].columns[3:].tolist() == [*UNEVEN["sample"], *"abcd"]
    found = cells(result)
    assert np.abs(found[:, 18:21] - found[:, :18].mean(axis=1, keepdims=True)).mean() < 0.05
    assert np.isnan(found[:, 21]).all() and any("1 of the QC runs could not" in each.text for each in result.messages)
    alone = analyze(values[:, :18], UNEVEN, [f"P{each}" for each in proteins], **keys)
    np.testing.assert_allclose(found[:, :18], cells(alone), atol=1e-5)


@pytest.mark.parametrize("times", [np.tile([0, 1, 2, 4, 8, 12], 3), np.arange(18) * 7 % 18])
def test_a_time_course_keeps_its_curve(times):
    rng = np.random.default_rng(8)
    truth = 20 + rng.normal(0, 0.2, (60, 1)) * times + rng.normal(0, 0.05, (60, 18))
    sheet = UNEVEN[["sample", "batch"]].assign(time=times)
    values = truth + rng.normal(0, 1, (60, 3))[:, BATCH]
    result = analyze(values, sheet, type="timecourse", design="~ batch", normalization="none")
    assert (cells(result) - truth).std(axis=1).mean() < 0.04


def test_figures_show_both_stages_and_nothing_is_made_without_a_batch():
    rng = np.random.default_rng(9)
    values = rng.normal(20, 0.1, (60, 18)) + rng.normal(0, 1, (60, 3))[:, BATCH]
    values[:10] += TREATED
    result = analyze(values, UNEVEN, design="~ condition + batch", normalization="none")
    assert {"pca_adjusted", "pca_adjusted_by_batch", "hits_t_vs_c", "adjusted_hits_t_vs_c"} <= set(result.figures)
    first = result.tables["pca_adjusted"].query("component == 1").groupby("stage")["score"]
    with_treatment = first.agg(lambda scores: abs(np.corrcoef(scores, TREATED)[0, 1]))
    assert with_treatment["before"] < 0.7 and with_treatment["after"] > 0.95
    assert "abundances_adjusted" not in analyze(values, UNEVEN).tables


@pytest.mark.slow
def test_animals_repeated_in_another_plex_agree_as_after_irs():
    found = gaps()
    assert found["gap"]["not adjusted"] > 0.5
    assert (found["gap"].filter(like="references") <= 0.13).all() and (
        found["pairs"] > 0.95 * found["pairs"]["IRS"]
    ).all()
