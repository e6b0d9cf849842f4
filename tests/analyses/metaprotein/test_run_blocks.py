from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave import InputError, prepare
from pepweave.matrix import Matrix
from pepweave.simulate.cohort import searched_apart, simulate_cohort

SHORT = {"type": "metaprotein", "sweeps": 200, "draws": 20, "chains": 1}
OUTCOME = {"column": "outcome", "positive": "responder"}


@pytest.fixture(scope="module")
def cohort():
    return simulate_cohort(np.random.default_rng(3), proteins=20, samples=72, batches=3)


@pytest.fixture(scope="module")
def blocks(cohort):
    return searched_apart(cohort.matrix, np.random.default_rng(4))


def joined(first, *others, **keys):
    return prepare(first, train_with=dict(zip(("second", "third"), others, strict=False)), **SHORT | keys)


def test_a_worked_example():
    def block(names, proteins, values, sample):
        features = pd.DataFrame({"feature": names, "protein": proteins})
        sheet = pd.DataFrame({"sample": [f"{sample}{n}" for n in range(3)], sample: "x"})
        return Matrix.of(np.repeat(np.array(values, float)[:, None], 3, axis=1), features, sheet)

    shared = [f"{'A' * n}K" for n in range(1, 11)]
    first = block([*shared, "7"], ["P"] * 10 + [""], range(11), "a")
    second = block(["7", "CK", *shared[::-1]], ["", "Q"] + ["P"] * 10, range(20, 32), "b")
    read = joined(first, second).steps["read"]
    assert read.features["feature"].tolist() == [*shared, "7", "7 (second)", "CK"]
    np.testing.assert_array_equal(read.values[:, 0], [*range(11), np.nan, np.nan])
    np.testing.assert_array_equal(read.values[:, 3], [*range(31, 21, -1), np.nan, 20, 21])
    assert (read.observed == ~np.isnan(read.values)).all()
    assert read.samples.loc[3, ["run_block", "a", "b"]].tolist() == ["second", "", "x"]
    assert [(each.removed, each.kept) for each in read.removals] == [(0, 23), (10, 13)]


def test_rows_are_rejoined_and_identifications_pooled(cohort, blocks):
    read = joined(*blocks).steps["read"]
    true_rows = {row.tobytes(): number for number, row in enumerate(np.nan_to_num(cohort.matrix.values))}
    found = np.array([true_rows.get(row.tobytes(), -1) for row in np.nan_to_num(read.values)])
    assert (found >= 0).sum() > 0.97 * len(true_rows)
    whole = read.features[found >= 0]
    named = (whole["protein"] != "").to_numpy()
    assert (whole["protein"].to_numpy() == cohort.matrix.features["protein"].to_numpy()[found[found >= 0]])[named].all()
    assert named.mean() > 0.7  # one block has 0.45
    assert read.features["feature"].is_unique


def test_a_feature_that_the_first_block_lacks_joins_the_later_ones(blocks):
    whole, lacking = (joined(blocks[0].take_features(np.arange(n, 200)), *blocks[1:]).steps["read"] for n in (0, 60))
    assert len(lacking.features) <= len(whole.features) + 3


def test_three_blocks_give_nearly_the_scores_of_one_table(cohort, blocks):
    def recovery(planned):
        fit = planned.steps["fit"]
        scores = pd.DataFrame(fit.draws.scores.mean(axis=0), fit.factors, fit.samples["sample"])
        return cohort.scores.corrwith(scores, axis=1).loc[cohort.scores.index].fillna(0).median()

    apart, whole = recovery(joined(*blocks)), recovery(prepare(cohort.matrix, known=["batch"], **SHORT))
    assert whole > 0.9
    assert apart > whole - 0.02


def test_a_block_that_follows_the_outcome_makes_no_false_hits():
    matrix = simulate_cohort(np.random.default_rng(5), proteins=20, samples=72, batches=3, markers=0).matrix
    leaning = np.arange(72) % 24 < np.repeat([4, 12, 20], 24)
    sheet = matrix.samples.assign(outcome=np.where(leaning, "responder", "non_responder"))
    blocks = searched_apart(replace(matrix, samples=sheet), np.random.default_rng(6))
    tables = joined(*blocks, outcome=OUTCOME, predictor={"permutations": 0, "draws": 2}).tables
    assert (tables["metaproteins"]["q_value"] > 0.05).all()
    assert len(tables["predictions"]) == len(tables["samples"]) == 72


def test_unsuitable_blocks_are_refused(blocks):
    first, second, _ = blocks
    with pytest.raises(InputError, match="both have"):
        joined(first, first)
    with pytest.raises(InputError, match="already used"):
        joined(first, second, validation={"second": second})
    with pytest.raises(InputError, match='no column "outcome"'):
        joined(first, replace(second, samples=second.samples[["sample"]]), outcome=OUTCOME)
    pairs = zip(blocks, ("responder", "non_responder"), strict=False)
    with pytest.raises(InputError, match="cannot be told from the block"):
        joined(*(replace(each, samples=each.samples.assign(outcome=level)) for each, level in pairs), outcome=OUTCOME)
    stranger = simulate_cohort(np.random.default_rng(9), proteins=20).later
    with pytest.raises(InputError, match='"second" cannot be joined'):
        joined(first, stranger).steps["read"]
