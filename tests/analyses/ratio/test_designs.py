"""Covariates, common references and three labels."""

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.errors import InputError
from pepweave.io.sheets.dataset import read_dataset
from pepweave.plan.config.resolve import resolve_config
from pepweave.plan.config.source import Source
from tests.analyses.ratio.test_ratio import AS_MEASURED, labelled, step, told
from tests.helpers import shared

B_VS_A = {"contrasts": {"c": {"numerator": "b", "denominator": "a"}}}
LINEAR = AS_MEASURED | B_VS_A | {"statistics": "linear"}


def analyse(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"]


def test_a_numeric_covariate_is_held_at_its_mean_and_not_at_zero():
    matrix = labelled(
        {"heavy/light": [[2.0, 2.12, 2.18, 2.3]]}, light="aaaa", heavy="bbbb", age=["50", "51", "52", "53"]
    )
    assert analyse(matrix, **LINEAR, design="~ age", numeric=["age"])["log2_fc"].item() == pytest.approx(2.15)


@pytest.mark.parametrize("order", [1, -1])
def test_without_a_swap_the_change_is_the_baselines_in_any_order_and_this_is_said(order):
    matrix = labelled({"heavy/light": [[0.9, 1.1, 2.9, 3.1][::order]]}, light="aaaa", heavy="bbbb", day="mmtt"[::order])
    assert analyse(matrix, **LINEAR, design="~ day")["log2_fc"].item() == pytest.approx(1)
    assert 'where "day" is "m"' in told(prepare(matrix, **LINEAR, design="~ day").analysis, "warning")


@pytest.mark.parametrize("turns_with_labels", [True, False])
@pytest.mark.parametrize("swap", [True, False])
def test_a_covariate_is_allowed_for_beside_a_common_reference(swap, turns_with_labels):
    condition, sex = np.array([*"aaaaaabbbbbb"]), np.array([*"ffffmmffmmmm"])
    sign = np.tile([1, -1], 6) if swap else np.ones(12)
    ratios = sign * (0.5 + (condition == "b")) + 3 * (sex == "m") * (sign if turns_with_labels else 1)
    ratios = ratios + np.random.default_rng(0).normal(0, 0.01, 12)
    sheet = {"light": np.where(sign > 0, "r", condition), "heavy": np.where(sign > 0, condition, "r"), "sex": sex}
    matrix = labelled({"heavy/light": [ratios]}, **{name: "".join(own) for name, own in sheet.items()})
    row = analyse(matrix, **LINEAR, design="~ sex").iloc[0]
    assert row["log2_fc"] == pytest.approx(1, abs=0.03) and row["se"] < 0.02
    assert not told(prepare(matrix, **LINEAR, design="~ sex").analysis, "warning")
    if swap:
        keys = LINEAR | {"contrasts": {"c": {"numerator": "a", "denominator": "r"}}}
        mean_change = 0.5 + 1.5 * turns_with_labels
        assert analyse(matrix, **keys, design="~ sex")["log2_fc"].item() == pytest.approx(mean_change, abs=0.03)


def test_quantiles_turn_every_run_against_the_reference():
    skewed = np.random.default_rng(0).exponential(1, (101, 1))
    matrix = labelled({"heavy/light": skewed * [-1, 1, -1, 1]}, light="arbr", heavy="rarb")
    after = step(matrix, "normalized", normalization={"method": "median", "between_runs": "quantile"})
    np.testing.assert_allclose(after.values, step(matrix, "normalized", normalization="median").values, atol=1e-9)


def test_three_ratios_that_disagree_give_one_result_whichever_label_is_called_medium():
    across, lower, upper = np.random.default_rng(0).normal(0, 1, (3, 20, 3))
    layers = {"heavy/light": across, "medium/light": lower, "heavy/medium": upper}
    exchanged = {"heavy/light": lower, "medium/light": across, "heavy/medium": -upper}
    pd.testing.assert_frame_equal(
        analyse(labelled(layers, light="aaa", medium="bbb", heavy="ccc"), **LINEAR),
        analyse(labelled(exchanged, light="aaa", medium="ccc", heavy="bbb"), **LINEAR),
    )


def test_a_replicates_runs_stay_tied_when_three_labels_rotate():
    rng = np.random.default_rng(0)
    amounts = rng.normal(20, 1, (3, 1000, 4)).repeat(3, axis=2) + rng.normal(0, 0.5, (3, 1000, 12))
    p_values = []
    for turns in (np.zeros(12, dtype=int), np.arange(12) % 3):
        held = {label: (turns + at) % 3 for at, label in enumerate(("light", "medium", "heavy"))}
        layers = {label: amounts[own, :, np.arange(12)].T for label, own in held.items()}
        sheet = {label: ["abc"[each] for each in own] for label, own in held.items()}
        table = analyse(labelled(layers, **sheet, mouse="111222333444"), **AS_MEASURED, **B_VS_A, block="mouse")
        p_values.append(table.sort_values("id")["p_value"])
    assert (p_values[1] < 0.05).mean() < 0.07
    np.testing.assert_allclose(*p_values, rtol=1e-4)


def test_a_condition_spelled_two_ways_is_warned_of():
    matrix = labelled({"heavy/light": np.ones((1, 4))}, light="aabB", heavy="bbaa")
    assert "spell them alike" in told(prepare(matrix, **LINEAR).analysis, "warning")


def test_census_fractions_without_a_ratio_are_explained_and_run_once_they_share_a_name(tmp_path):
    path = shared("formats", "census") / "census-out.txt"
    lines = [line.split("\t") for line in path.read_text().splitlines() if line.startswith(("S\t", "&S\t"))]
    runs = pd.Series(sorted({cells[-1].partition(".")[0] for cells in lines}))

    def result(**names):
        pd.DataFrame({**names, "run": runs, "light": "b", "heavy": "a"}).to_csv(tmp_path / "s.csv", index=False)
        return analyse(read_dataset([str(path)], str(tmp_path / "s.csv")), **AS_MEASURED, **B_VS_A).set_index("id")

    with pytest.raises(InputError, match=r"no ratio is left in .* If these runs are fractions"):
        result(sample=runs)
    table = result(sample=runs.str[:-3], fraction=runs.str[-2:])
    # Census' own protein ratios, which are arithmetic means of all its lines.
    np.testing.assert_allclose(table.loc[["YER177W", "YLL026W"], "log2_fc"], np.log2([0.62, 0.13]), atol=0.3)


@pytest.mark.parametrize("columns", [{"light": [10, 20], "heavy": [40, 10]}, {"ratio": [4, 0.5]}])
def test_a_file_of_one_run_needs_no_sample_column(tmp_path, columns):
    pd.DataFrame({"feature": ["a", "b"], "protein": "P"} | columns).to_csv(tmp_path / "R1.csv", index=False)
    (tmp_path / "sheet.csv").write_text("sample,light,heavy\nR1,control,treated\n")
    config = {"datasets": {"d": {"path": str(tmp_path / "R1.csv"), "samples": str(tmp_path / "sheet.csv")}}}
    layers = read_dataset(**resolve_config(config, Source())["datasets"]["d"]).layers
    ratio = layers["heavy/light"] if "ratio" in columns else layers["heavy"] - layers["light"]
    assert ratio.ravel() == pytest.approx([2, -1])


@pytest.mark.parametrize(
    ("light", "heavy", "expected"),
    [("abcabc", "bcabca", ""), ("abaaba", "babbaa", "same condition"), ("abaaba", "babbab", "")],
)
def test_cultures_that_may_count_twice_are_warned_of(light, heavy, expected):
    matrix = labelled({"heavy/light": np.ones((1, 6))}, light=light, heavy=heavy, replicate="111222")
    warnings = told(prepare(matrix, **LINEAR, block="replicate").analysis, "warning")
    assert expected in warnings and bool(warnings) == bool(expected)
