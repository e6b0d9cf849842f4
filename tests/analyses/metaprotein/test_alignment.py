import numpy as np
import pandas as pd
import pytest

from pepweave.analyses.metaprotein.alignment import align
from pepweave.errors import InputError
from tests.helpers import shared


def peptides(rng, count=2000, prefix=""):
    names = [prefix + "".join(row) for row in rng.choice(list("ADEFGHILNPQ"), (count, 10))]
    table = pd.DataFrame({"feature": names, "protein": [f"P{row // 10}" for row in range(count)]})
    return table.assign(
        mz=rng.uniform(400, 1200, count), rt=rng.uniform(5, 90, count), charge=rng.integers(2, 4, count)
    )


def hide(table, rows):
    names = [f"peak_{row}" for row in range(len(table))]
    return table.assign(feature=np.where(rows, names, table["feature"]), protein=np.where(rows, "", table["protein"]))


def moved(table, rng):
    warped = 60 * (table["rt"] + 6 * np.sin(table["rt"] / 20) + rng.normal(0, 0.3, len(table)))  # and in seconds
    return table.assign(mz=table["mz"] * (1 + rng.normal(15e-6, 2e-6, len(table))), rt=warped)


def real_accuracy(seed, **options):
    folder = shared("data", "align_thp1_lps_peptide")
    one, other = (pd.read_csv(folder / f"{name}.tsv.gz", sep="\t") for name in ("features", "features_batch2"))
    both = np.intersect1d(one["feature"], other["feature"])
    anchors = set(np.random.default_rng(seed).choice(both, len(both) // 10, replace=False))
    matches = align(*(hide(each, ~each["feature"].isin(anchors)) for each in (one, other)), **options)
    names, others = one["feature"].to_numpy()[matches["model_row"]], other["feature"].to_numpy()[matches["row"]]
    hidden = ~pd.Series(names).isin(anchors).to_numpy()
    right = (names == others)[hidden]
    return right.mean(), right.sum() / (len(both) - len(anchors))


@pytest.mark.slow
def test_hidden_identifications_of_a_real_study_are_found():
    precision, recall = real_accuracy(0)
    assert precision >= 0.82
    assert recall >= 0.85


def test_a_bent_time_axis_and_wrong_anchors_are_overcome():
    rng = np.random.default_rng(0)
    model = peptides(rng)
    new = moved(model, rng)
    new.loc[:19, "rt"] = rng.uniform(300, 5400, 20)
    matches = align(model, hide(new, new.index >= 200)).query("basis == 'position'")
    assert (matches["row"] == matches["model_row"]).mean() > 0.99
    assert len(matches) > 0.97 * 1800


def test_the_order_of_rows_does_not_matter_and_matches_are_one_to_one():
    rng = np.random.default_rng(1)
    model = peptides(rng)
    new = moved(model, rng)
    new = hide(pd.concat([new, new[200:]], ignore_index=True), np.arange(3800) >= 200)
    found = [each["feature"].to_numpy()[align(model, each)["row"]] for each in (new, new[::-1])]
    assert list(found[0]) == list(found[1])
    assert 1900 < len(set(found[0])) == len(found[0]) <= 2000


def test_unrelated_features_are_seldom_matched():
    rng = np.random.default_rng(2)
    model = peptides(rng)
    new = hide(moved(pd.concat([model[:200], peptides(rng)], ignore_index=True), rng), np.arange(2200) >= 200)
    assert (align(model, new)["basis"] == "position").sum() < 20


def test_a_lower_prior_stops_sooner():
    rng = np.random.default_rng(3)
    model = peptides(rng)
    new = hide(moved(model, rng), model.index >= 200)
    assert len(align(model, new, prior=0.001)) < len(align(model, new))


def test_other_charges_and_other_identifications_are_not_matched():
    rng = np.random.default_rng(4)
    model = peptides(rng, 300)
    new = hide(moved(model, rng), model.index >= 200)
    new.loc[100:199, "feature"] += "R"
    new.loc[200:, "charge"] += 2
    assert align(model, new)["row"].tolist() == list(range(100))
    assert len(align(model, new, across_identifications=True)) > 190
    assert len(align(model, new.drop(columns="charge"))) > 190


@pytest.mark.parametrize("prefix", ["", "row_"])
def test_row_numbers_are_not_identifications(prefix):
    rng = np.random.default_rng(5)
    names = [f"{prefix}{row}" for row in range(2000)]
    model, new = (peptides(rng).assign(feature=names) for _ in range(2))
    with pytest.raises(InputError, match="agree with one of the model's"):
        align(model, new)
    slipped = new.assign(protein=np.roll(new["protein"], 1))
    assert align(model, slipped[["feature", "protein"]]).empty


def test_numbered_features_are_identified_by_their_peptide():
    model = peptides(np.random.default_rng(6), 100)
    one, other = (
        each.assign(peptide=each["feature"], feature=np.arange(100).astype(str)) for each in (model, model[::-1])
    )
    assert align(one, other, by="identifier")["row"].tolist() == list(range(99, -1, -1))


def test_without_positions_a_match_needs_the_name_and_a_common_protein():
    model = pd.DataFrame({"feature": ["AK", "CK", "DK", "EK"], "protein": ["P1;P2", "P1", "", "P3"]})
    new = pd.DataFrame({"feature": ["EK", "DK", "CK", "AK"], "protein": ["P3", "", "P9", "P2"]})
    assert align(model, new)[["model_row", "row"]].to_numpy().tolist() == [[0, 3], [3, 0]]
