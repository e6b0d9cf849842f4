from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pepweave import prepare
from pepweave.arrays import median_observed
from pepweave.errors import InputError
from pepweave.io.sheets.dataset import read_dataset
from pepweave.matrix import ABUNDANCE
from pepweave.simulate.labelled import long_table, simulate_swaps
from tests.analyses.ratio.studies import labelled, simulate_mixes
from tests.helpers import shared, small_matrix

GAP = np.nan
PAPER = {"type": "ratio", "design": "~ buffer", "block": "replicate"}
AS_MEASURED = {"type": "ratio", "normalization": "none"}


def analyse(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"]


def swaps(seed=0, **options):
    return simulate_swaps(np.random.default_rng(seed), **options)


def step(matrix, role, **keys):
    return prepare(matrix, **{"type": "ratio"} | keys).steps[role]


def told(result, level=None):
    return " ".join(each.text for each in result.messages if level in (None, each.level))


def test_a_worked_example_of_filters_and_roll_up():
    layers = {
        "light": [[10, 10], [10, 10], [10, 10], [10, GAP], [10, 10], [10, 10], [10, 10]],
        "heavy": [[11, 9], [13, 7], [19, 19], [GAP, 12], [12, 12], [12, 12], [19, 19]],
        "signal_to_noise": [[10, 10], [1000, 10], [4, 4], [50, 50], [50, 50], [50, 50], [50, 50]],
        "ratio_fit": [[1, 1], [0.55, 1], [1, 1], [1, 1], [1, 1], [1, 1], [0.4, 0.4]],
    }
    matrix = labelled(layers, proteins=["P", "P", "P", "P", "P;Q", "Q", "P"], light="ab", heavy="ba")
    proteins = step(matrix, "proteins")
    assert proteins.values.tolist() == [[2, -2]]
    np.testing.assert_allclose(proteins.layers[ABUNDANCE], [[2, 1]])
    assert [each.removed for each in proteins.removals if each.removed] == [1] * 5
    assert proteins.removals[0].reason == "seen with one label only"


def test_the_preset_asks_for_two_peptides_in_each_run():
    matrix = labelled({"heavy/light": [[1, 1, 1], [1, 1, GAP]]}, proteins="PP", light="aaa", heavy="bbb")
    assert step(matrix, "proteins").observed.sum() == 3
    assert step(matrix, "proteins", preset="ting2009").observed.tolist() == [[True, True, False]]


def test_students_t_is_the_one_sample_test_of_the_ratios_turned_one_way():
    ratios = np.array([1.2, 0.7, -0.9, -1.4, 1.0])
    matrix = labelled({"heavy/light": [ratios]}, light="aabba", heavy="bbaab", day="12312")
    row = analyse(matrix, **AS_MEASURED, statistics="student_t", design="~ day").iloc[0]
    assert (row["contrast"], row["log2_fc"]) == ("b_vs_a", pytest.approx(1.04))
    assert row["p_value"] == pytest.approx(stats.ttest_1samp(np.abs(ratios), 0).pvalue)


def test_conditions_are_compared_through_a_common_reference():
    matrix = labelled({"heavy/light": [[-1.1, -0.9, -4.1, -3.9]]}, light="aabb", heavy="rrrr")
    contrasts = {"c": {"numerator": "b", "denominator": "a"}}
    row = analyse(matrix, **AS_MEASURED, statistics="linear", contrasts=contrasts).iloc[0]
    assert (row["log2_fc"], row["n_numerator"], row["n_denominator"], row["df"]) == (pytest.approx(3), 2, 2, 2)


def test_three_labels_equal_a_model_of_the_intensities_with_an_effect_for_each_run():
    rng = np.random.default_rng(0)
    carried = {"light": "abca", "medium": "bcab", "heavy": "cabc"}
    layers = {label: rng.normal(20, 1, (30, 4)) for label in carried}
    layers["light"][::3, 0] = layers["heavy"][::4, 1] = layers["medium"][::5, 2] = GAP
    contrasts = {"c": {"numerator": "c", "denominator": "a"}, "any": {"factor": "condition"}}
    keys = {"normalization": "none", "statistics": "linear", "contrasts": contrasts}
    ours = analyse(labelled(layers, **carried), type="ratio", **keys)
    channels = small_matrix(np.hstack(list(layers.values())), condition="".join(carried.values()), day="1234" * 3)
    direct = analyse(channels, level="feature", design="~ condition + day", **keys)
    pd.testing.assert_frame_equal(*(each[["id", "log2_fc", "p_value", "df"]] for each in (ours, direct)))


def test_a_protein_seen_once_is_tested_unless_the_buffer_is_confounded_in_it():
    matrix = swaps(proteins=300, skew=False, missing=0).matrix
    ratios = matrix.layers["heavy/light"].copy()
    for protein, run in (("SIM00001", "A1"), ("SIM00002", "C1")):
        ratios[np.ix_(matrix.features["protein"] == protein, matrix.samples["sample"] != run)] = GAP
    table = analyse(replace(matrix, layers={"heavy/light": ratios}), **PAPER).set_index("id")
    assert table.loc["SIM00001", "n_numerator"] == 1 and table.loc["SIM00001", "p_value"] > 0
    assert "confounded" in table.loc["SIM00002", "note"] and np.isnan(table.loc["SIM00002", "log2_fc"])


@pytest.mark.parametrize("between_runs", ["none", "scale", "quantile"])
def test_exchanging_the_labels_in_data_and_sheet_changes_no_result(between_runs):
    matrix = swaps(proteins=300).matrix
    layers = {**matrix.layers, "light": matrix.layers["heavy"], "heavy": matrix.layers["light"]}
    sheet = matrix.samples.rename(columns={"light": "heavy", "heavy": "light"})
    exchanged = replace(matrix, layers=layers | {"heavy/light": -layers["heavy/light"]}, samples=sheet)
    keys = {
        "contrasts": {"c": {"numerator": "cold", "denominator": "warm"}},
        "normalization": {"between_runs": between_runs},
    }
    pd.testing.assert_frame_equal(analyse(matrix, **PAPER, **keys), analyse(exchanged, **PAPER, **keys), rtol=1e-6)


def test_a_swap_within_a_replicate_keeps_its_correlation():
    matrix = swaps(skew=False, missing=0).matrix
    turned = np.arange(20) % 2 == 1
    sheet = matrix.samples.copy()
    sheet.loc[turned, ["light", "heavy"]] = sheet.loc[turned, ["heavy", "light"]].to_numpy()
    plain = replace(matrix, layers={"heavy/light": matrix.layers["heavy/light"]})
    mixed = replace(
        matrix, samples=sheet, layers={"heavy/light": matrix.layers["heavy/light"] * np.where(turned, -1, 1)}
    )
    pd.testing.assert_frame_equal(
        *(analyse(each, type="ratio", block="replicate") for each in (plain, mixed)), rtol=1e-6
    )


def test_the_three_mixes_are_recovered_and_auto_takes_the_median():
    matrix = simulate_mixes(np.random.default_rng(0)).matrix
    light_over_heavy = 2 ** -median_observed(step(matrix, "proteins").values, axis=0)
    np.testing.assert_allclose(light_over_heavy, matrix.samples["mix"].astype(float), rtol=0.02)
    normalized = step(matrix, "normalized")
    assert "chose the median" in told(normalized) and not told(normalized, "warning")
    np.testing.assert_allclose(median_observed(normalized.values, axis=0), 0, atol=1e-12)


def test_a_skew_is_found_and_removed_over_the_whole_range_of_signal_to_noise():
    matrix = swaps(proteins=5000).matrix
    before, after = (step(matrix, role) for role in ("proteins", "normalized"))
    assert "chose lowess: in 16 of 20 runs" in told(after)
    for each, test in (
        (before, lambda left: left.min() > 1 and left.max() > 3.5),
        (after, lambda left: left.max() < 0.1),
    ):
        for run in range(16):
            tenths = pd.qcut(each.layers[ABUNDANCE][:, run], 10, labels=False)
            assert test(pd.Series(each.values[:, run]).groupby(tenths).median().abs())


def test_the_planted_correlation_and_changes_are_recovered():
    study = swaps(proteins=2000, effect=1.5)
    assert float(told(prepare(study.matrix, **PAPER).steps["fit"]).rpartition("block is ")[2][:5]) == pytest.approx(
        0.67, abs=0.05
    )
    table = analyse(study.matrix, **PAPER).merge(study.truth, on="protein").query("changed")
    assert table["significant"].mean() > 0.9
    assert np.polyfit(table["log2_fc_y"], table["log2_fc_x"].fillna(0), 1)[0] == pytest.approx(1, abs=0.05)


def test_without_an_effect_the_blocked_test_holds_its_size_and_students_does_not():
    matrix = swaps(proteins=4000, changed=0).matrix
    blocked, student = (
        (analyse(matrix, **PAPER, statistics=name)["p_value"].dropna() < 0.05).mean()
        for name in ("moderated_t", "student_t")
    )
    assert 0.04 <= blocked <= 0.06 < 0.15 < student


@pytest.mark.parametrize(
    ("sheet", "keys", "expected"),
    [
        ({"condition": "aabb"}, {}, "needs the sheet's columns `light` and `heavy`"),
        ({"light": "aabb", "heavy": [*"bba", ""]}, {}, 'fewer than two labels a condition in "s3"'),
        ({"light": "aacc", "heavy": "bbdd"}, {}, 'the labels cannot estimate "c_vs_a", "d_vs_a"'),
        (
            {"light": "aabb", "heavy": "bbaa"},
            {"contrasts": {"c": {"numerator": "B", "denominator": "a"}}},
            'no label carried "B"',
        ),
        ({"light": "aabb", "heavy": "bbaa", "way": "ffrr"}, {"design": "~ way"}, "goes with the label direction"),
        ({"light": "aaaa", "heavy": "bbbb"}, {"label_effect": True}, "needs a label swap"),
        ({"light": "aaaa", "heavy": "bbbb", "mouse": "mmmm"}, {"block": "mouse"}, "no replicate blocks"),
        ({"light": "aabb", "heavy": "bbaa"}, {"statistics": "welch_t"}, "not a valid name"),
    ],
)
def test_what_the_labels_cannot_do_is_refused(sheet, keys, expected):
    with pytest.raises(InputError, match=expected):
        prepare(small_matrix(np.ones((1, 4)), **sheet), type="ratio", **keys)


def test_data_of_the_wrong_kind_are_refused():
    sheet = {"light": "aabb", "heavy": "bbaa", "condition": "xxyy"}
    with pytest.raises(InputError, match="the data have no labels"):
        analyse(small_matrix(np.ones((1, 4)), **sheet), type="ratio")
    ratios = labelled({"heavy/light": np.ones((1, 4))}, **sheet)
    with pytest.raises(InputError, match="only ratios"):
        analyse(ratios, type="ratio", normalization="loess")
    with pytest.raises(InputError, match="type: ratio"):
        analyse(ratios)


def test_our_long_format_gives_the_same_result_as_the_matrix(tmp_path):
    matrix = swaps(proteins=100).matrix
    long_table(matrix).to_csv(tmp_path / "t.csv", index=False)
    matrix.samples.to_csv(tmp_path / "s.csv", index=False)
    read = read_dataset([str(tmp_path / "t.csv")], str(tmp_path / "s.csv"))
    ours, direct = (
        analyse(each, **PAPER, normalization="median").set_index("id")["log2_fc"].sort_index()
        for each in (read, matrix)
    )
    np.testing.assert_allclose(ours, direct, atol=0.01)


def test_a_real_enrichment_is_warned_of_and_found_without_centring(tmp_path):
    folder = shared("data", "silac_oops_swap")
    files = sorted(map(str, folder.glob("original.*")))
    pd.read_csv(folder / "samples.tsv", sep="\t").assign(file=files).to_csv(tmp_path / "s.csv", index=False)
    matrix = read_dataset(files, str(tmp_path / "s.csv"))
    assert "follow the label direction" in told(step(matrix, "normalized"), "warning")
    table = analyse(matrix, **AS_MEASURED)
    assert set(table["contrast"]) == {"crosslinked_vs_control"}
    tested = table.dropna(subset="p_value")
    assert (tested["significant"] & (tested["log2_fc"] > 0)).mean() > 0.5
    bounds = table.query("is_bound and significant")
    assert len(bounds) >= 10 and (bounds["log2_fc"] > 0).all()
    assert table["significant"].sum() > analyse(matrix, **AS_MEASURED, single_label=False)["significant"].sum()
