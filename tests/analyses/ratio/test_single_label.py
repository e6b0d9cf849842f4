import numpy as np
import pytest
from scipy import stats

from pepweave import prepare
from pepweave.errors import InputError
from tests.analyses.ratio.studies import labelled
from tests.benchmarks.single_label import SWAPS, near_the_limit

C = {"type": "ratio", "normalization": "median", "contrasts": {"c": {"numerator": "b", "denominator": "a"}}}


def study(runs, **options):
    return near_the_limit(np.random.default_rng(0), runs, **{"proteins": 400} | options)


def analyse(matrix, **keys):
    return prepare(matrix, **C | keys).tables["differential"].set_index("id")


@pytest.mark.parametrize("runs", [SWAPS, ["ab"] * 5 + ["ba"] * 3, ["abc", "bca", "cab"] * 2, ["ar", "br"] * 6])
def test_a_protein_that_one_condition_lacks_is_called_and_a_contaminant_is_not(runs):
    table = analyse(study(runs))
    on, dirt = table.filter(like="on", axis=0), table.filter(like="dirt", axis=0)
    assert len(on) == len(dirt) == 20
    assert on["significant"].mean() >= 0.8 and not dirt["significant"].any() and not dirt["is_bound"].any()
    called = on[on["significant"]]
    assert called["is_bound"].all() and (called["ci_high"] == np.inf).all() and (called["ci_low"] > 0).all()
    assert (called["evidence"] == "detection").all()


def test_the_reverse_contrast_mirrors_the_bound_and_ratios_keep_their_tests():
    matrix = study(SWAPS)
    forth, plain = analyse(matrix), analyse(matrix, single_label=False)
    back = analyse(matrix, contrasts={"c": {"numerator": "a", "denominator": "b"}}).loc[forth.index]
    np.testing.assert_allclose(back["ci_low"], -forth["ci_high"])
    np.testing.assert_array_equal(forth.loc[plain.index, "p_value"], plain["p_value"])
    assert not analyse(matrix, preset="ting2009")["is_bound"].any()


def test_a_worked_example_of_the_sign_test():
    light, heavy = 20 + np.random.default_rng(0).normal(0, 0.1, (2, 62, 4))
    light[:2, :2] = heavy[:2, 2:] = np.nan
    light[:2] += 6
    heavy[:2] += 6
    layers, proteins = {"light": light, "heavy": heavy}, [f"P{row // 2}" for row in range(62)]
    row = analyse(labelled(layers, proteins=proteins, light="aabb", heavy="bbaa")).loc["P0"]
    assert row["p_value"] == pytest.approx(2 * stats.norm.sf(7.5 / np.sqrt(8)))
    assert row["log2_fc"] == pytest.approx(6.16, abs=0.1)


def test_without_a_swap_nothing_is_told_from_a_contaminant():
    table = analyse(study(["ab"] * 4))
    assert not table["is_bound"].any() and table.filter(like="dirt", axis=0)["p_value"].isna().all()


def test_gaps_by_chance_and_by_the_cultures_own_variation_give_no_calls():
    table = analyse(study(SWAPS, proteins=3000, planted=0, dropout=0.6, culture_sd=0.8))
    lone = table.query("evidence == 'detection'")
    assert len(lone) > 100 and (lone["p_value"] < 0.05).mean() <= 0.05 and not lone["significant"].any()


@pytest.mark.parametrize("keys", [{"level": "feature"}, {"contrasts": {"f": {"factor": "condition"}}}])
def test_features_and_f_tests(keys):
    table = analyse(study(SWAPS * 2), **keys)
    assert table["is_bound"].any() == ("level" in keys) and table.index.is_unique


def test_the_expected_ratio_follows_the_mix():
    layers = {"heavy/light": np.random.default_rng(0).normal(size=(30, 2))}
    sheet = {"proteins": [f"P{row}" for row in range(30)], "light": "ab", "heavy": "ba"}
    runs = prepare(labelled(layers, **sheet, mix=["0.8:1", "2 : 1"]), **C, mixing="mix").tables["runs"]
    assert runs["expected"].tolist() == [1.25, 0.5]
    with pytest.raises(InputError, match="Give the amounts as light:heavy"):
        prepare(labelled(layers, **sheet, mix=["0.8", "1:1"]), **C, mixing="mix")
