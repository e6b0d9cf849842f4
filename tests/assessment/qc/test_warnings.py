import numpy as np
import pandas as pd
import pytest

from pepweave.analyses.ratio.columns import ratio_columns
from pepweave.assessment.qc.conditions import condition_table
from pepweave.assessment.qc.cv import cv_table
from pepweave.assessment.qc.step import quality_tables
from pepweave.assessment.qc.study import StudyDesign
from pepweave.assessment.qc.study_warnings import p_value_warnings
from pepweave.matrix import COMPARISON
from tests.helpers import small_matrix

DESIGNS = [(n, layout) for n in (3, 4, 8) for layout in ("plain", "batches", "pairs")]


def simulate(seed, n, layout="plain", *, changed=0.1, rows=1500):
    """Two conditions, with correlated proteins, samples of unequal quality, and gaps among faint values."""
    rng = np.random.default_rng(seed)
    sheet = {"condition": ["a"] * n + ["b"] * n}
    noise = rng.normal(size=(rows, 2 * n)) * rng.lognormal(0, 0.1, 2 * n)
    noise += rng.normal(0, 0.25, (rows, 3)) @ rng.normal(size=(3, 2 * n))
    values = rng.normal(22, 2, (rows, 1)) + noise * rng.lognormal(np.log(0.25), 0.35, (rows, 1))
    values[:, n:] += (rng.random((rows, 1)) < changed) * rng.choice([-1, 1], (rows, 1))
    if layout != "plain":
        batch = np.tile(np.arange(n) % (2 if layout == "batches" else n), 2)
        values += rng.normal(0, 0.5, (rows, n))[:, batch]
        sheet["batch"] = [f"b{each}" for each in batch]
    values[values + rng.normal(size=values.shape) < 19] = np.nan
    return values, sheet


def check(values, sheet, **study):
    matrix = small_matrix(values, **sheet)
    study = StudyDesign(**{"groups": ["condition"], "adjusted": ["batch"]} | study)
    tables = quality_tables(matrix, matrix, matrix, whole_sheet=matrix.samples, study=study)
    return tables["variance"], tables["warnings"]


def flagged(values, sheet, **study):
    warnings = check(values, sheet, **study)[1].query("check in ('swap', 'outlier')")
    return set(zip(warnings["check"], warnings["sample"], strict=True))


def spoil(values, column):
    values[:, column] += np.random.default_rng(0).normal(0, 0.9, len(values))
    return values


@pytest.mark.slow
@pytest.mark.parametrize(("n", "layout"), DESIGNS)
@pytest.mark.parametrize("changed", [0, 0.1])
def test_at_most_one_of_twenty_clean_studies_is_flagged(n, layout, changed):
    assert sum(bool(flagged(*simulate(seed, n, layout, changed=changed))) for seed in range(20)) <= 1


def test_two_swaps_that_cannot_be_told_apart_are_both_named():
    # With two samples of each condition in each batch, exchanging the other two of those cells fits as well.
    values, sheet = simulate(1, 4, "batches")
    values[:, [0, 5]] = values[:, [5, 0]]
    text = check(values, sheet)[1]["text"][0]
    assert all(f'"s{at}"' in text for at in (0, 5, 2, 7))


@pytest.mark.parametrize(
    ("n", "layout", "offset"), [(*each, at) for each in DESIGNS for at in (0, 1) if (*each, at) != (4, "batches", 1)]
)
def test_a_planted_swap_is_flagged(n, layout, offset):
    values, sheet = simulate(1, n, layout)
    values[:, [0, n + offset]] = values[:, [n + offset, 0]]
    assert flagged(values, sheet) == {("swap", "s0"), ("swap", f"s{n + offset}")}
    text = check(values, sheet)[1]["text"][0]
    assert f'resembles "b". It was probably swapped with "s{n + offset}"' in text


@pytest.mark.parametrize(("n", "layout"), DESIGNS)
def test_a_planted_outlier_is_flagged(n, layout):
    values, sheet = simulate(1, n, layout)
    assert flagged(spoil(values, 2), sheet) == {("outlier", "s2")}


def test_one_wrong_label_has_no_partner_and_row_order_plays_no_part():
    values, sheet = simulate(2, 5, rows=9000)
    sheet["condition"][0] = "b"
    variance, warnings = check(values, sheet)
    assert warnings["sample"].tolist() == ["s0"]
    assert "No other sample" in warnings["text"][0]
    pd.testing.assert_frame_equal(variance, check(values[::-1], sheet)[0])


def test_each_kind_gets_only_its_own_checks():
    values, sheet = simulate(1, 4)
    values[:, [0, 4]] = values[:, [4, 0]]
    series = {f"s{at}": [at // 4, "", ""] for at in range(8)}
    assert ("swap", "s0") not in flagged(values, sheet, kind="timecourse", series=series)
    assert ("swap", "s0") not in flagged(values, sheet, kind="metaprotein")
    assert not flagged(spoil(values, 2), sheet, kind="similarity")


@pytest.mark.parametrize("signs", [[1, 1, 1], [1, 1, -1, -1], [1, -1] * 4])
def test_a_reversed_run_is_flagged(signs):
    rng = np.random.default_rng(1)
    values = (rng.random((800, 1)) < 0.1) * rng.normal(size=(800, 1)) * signs + rng.normal(0, 0.25, (800, len(signs)))
    labels = {"heavy": np.where(np.equal(signs, 1), "x", "y"), "light": np.where(np.equal(signs, 1), "y", "x")}
    sheet = ratio_columns(small_matrix(values, **labels).samples).drop(columns="sample").to_dict("list")
    assert not flagged(values, sheet, kind="ratio", groups=[COMPARISON])
    values[:, 1] *= -1
    assert flagged(values, sheet, kind="ratio", groups=[COMPARISON]) == {("swap", "s1")}


def test_a_batch_warning_says_how_the_design_stands():
    values, sheet = simulate(1, 4, "batches")
    variance, warnings = check(values, sheet)
    assert warnings.empty
    assert variance.loc[variance["note"].str.contains("already allows"), "factor"].tolist() == ["batch"]
    assert "does not adjust" in check(values, sheet, adjusted=[])[1]["text"].item()
    values, sheet = simulate(1, 4)
    assert "confounded" in check(values, sheet | {"plate": list("11112222")})[1]["text"].item()
    assert check(values, sheet | {"dose": list("11112222"), "plate": list("12121212")})[1].empty


def test_variance_is_adjusted_r_squared_and_skips_identifiers():
    variance = check([[1, 3, 5, 7]], {"condition": "aabb", "file": "wxyz", "unit": "hhhh"})[0]
    assert variance["factor"].tolist() == ["condition"]
    assert variance["share"].item() == pytest.approx(1 - (4 / 2) / (20 / 3))
    values = np.random.default_rng(1).normal(size=(2000, 12))
    values[np.random.default_rng(2).random(values.shape) < 0.3] = np.nan
    assert check(values, {"condition": "ab" * 6, "cage": "uuvvwwxxyyzz"})[0]["share"].max() < 0.03


def test_gaps_of_a_sample_and_of_the_study():
    values, sheet = simulate(1, 4)
    values[::2, 3] = np.nan
    assert check(values, sheet)[1][["check", "sample"]].to_numpy().tolist() == [["gaps", "s3"]]
    values[:1200, 2:] = np.nan
    assert "" in check(values, sheet)[1].query("check == 'gaps'")["sample"].tolist()


def test_a_batch_that_sees_less_gets_one_warning_and_its_own_standard():
    values, sheet = simulate(1, 6)
    sheet["batch"] = list("xxyyzz" * 2)
    values[:750, [0, 1, 6, 7]] = np.nan
    values[:1200, 7] = np.nan
    gaps = check(values, sheet)[1].query("check == 'gaps'")
    assert gaps["sample"].tolist() == ["", "s7"]
    assert 'The 4 samples whose "batch" is "x"' in gaps["text"].iloc[0]
    assert check(values, sheet, adjusted=[])[1].query("check == 'gaps'")["sample"].tolist() == ["s0", "s1", "s6", "s7"]


def test_a_cohort_is_not_warned_of_gaps_in_features_that_it_drops():
    values, sheet = simulate(1, 4)
    values[:1200, 2:] = np.nan
    whole, study = small_matrix(values, **sheet), StudyDesign(kind="metaprotein", groups=["condition"])
    kept = whole.take_features(np.arange(1200, 1500))
    warnings = quality_tables(whole, whole, kept, whole_sheet=whole.samples, study=study)["warnings"]
    assert not warnings["text"].str.contains("after filtering").any()


@pytest.mark.parametrize(
    ("a", "b", "size", "words"),
    [(1, 1, 5000, ""), (0.2, 1, 5000, ""), (2, 1, 40, ""), (2, 1, 2000, "towards 1"), (3, 3, 2000, "hump")],
)
def test_only_a_misshapen_histogram_is_flagged(a, b, size, words):
    tests = pd.DataFrame({"contrast": "c", "p_value": np.random.default_rng(1).beta(a, b, size)})
    assert [words in text for *_, text in p_value_warnings(tests)] == [True] * bool(words)


def test_cvs_are_on_the_linear_scale():
    before = small_matrix(np.log2([[90, 100, 110, 5], [7, np.nan, np.nan, 5]]), condition="aaab")
    after = before.with_values(np.log2([[95, 100, 105, 5], [7, np.nan, np.nan, 5]]))
    table = cv_table(before, after, conditions=condition_table(before.samples, ["condition"]))
    assert table[["condition", "stage", "features"]].to_numpy().tolist() == [["a", "before", 1], ["a", "after", 1]]
    assert table["cv_p50"].tolist() == pytest.approx([0.1, 0.05])
