from itertools import product

import numpy as np
import pytest

from pepweave import prepare
from pepweave.errors import InputError
from tests.helpers import small_matrix

PLAIN = {"level": "feature", "normalization": "none", "statistics": "linear"}
MEANS = {("wt", "chow"): 20, ("wt", "fat"): 21, ("ko", "chow"): 23, ("ko", "fat"): 27}
FAT = {"factor": "diet", "numerator": "fat", "denominator": "chow"}
KO = {"factor": "genotype", "numerator": "ko", "denominator": "wt"}


def analyse(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"]


def factorial():
    cells = list(product(MEANS, (-0.1, 0.1)))
    sheet = {"genotype": [cell[0] for cell, _ in cells], "diet": [cell[1] for cell, _ in cells]}
    return small_matrix([[MEANS[cell] + noise for cell, noise in cells]], **sheet)


def three_groups(**sheet):
    return small_matrix([[1.1, 0.9, 2.1, 1.9, 6.1, 5.9]], condition="aabbcc", **sheet)


@pytest.mark.parametrize(
    ("contrast", "expected", "sides"),
    [
        (FAT, 2.5, (4, 4)),
        (FAT | {"within": {"genotype": "ko"}}, 4, (2, 2)),
        ({"interaction": [FAT, KO]}, 3, (4, 4)),
    ],
)
@pytest.mark.parametrize("design", ["~ genotype * diet", "~ 0 + diet:genotype", "genotype/diet"])
def test_contrasts_in_a_factorial_design(contrast, expected, sides, design):
    row = analyse(factorial(), design=design, contrasts={"c": contrast}, **PLAIN).iloc[0]
    assert row["log2_fc"] == pytest.approx(expected)
    assert (row["n_numerator"], row["n_denominator"]) == sides


def test_an_interaction_brings_its_own_default_design():
    assert analyse(factorial(), contrasts={"c": {"interaction": [FAT, KO]}}, **PLAIN)["log2_fc"][0] == pytest.approx(3)


def test_default_contrasts_compare_with_the_first_condition():
    table = analyse(three_groups(), **PLAIN).set_index("contrast")["log2_fc"]
    assert table.to_dict() == pytest.approx({"b_vs_a": 1, "c_vs_a": 5})


def test_weights_and_the_f_test():
    from scipy.stats import f_oneway

    contrasts = {"w": {"weights": {"c": 1, "a": "-1/2", "b": -0.5}}, "f": {"factor": "condition"}}
    matrix = three_groups()
    table = analyse(matrix, contrasts=contrasts, min_log2_fc=1, **PLAIN).set_index("contrast")
    assert table.loc["w", "log2_fc"] == pytest.approx(4.5)
    assert table.loc["f", "p_value"] == pytest.approx(f_oneway(*matrix.values.reshape(3, 2)).pvalue)
    assert np.isnan(table.loc["f", "log2_fc"])
    assert table.loc["f", "significant"]


def test_numbers_are_a_factor_unless_listed_as_numeric():
    dose = np.array([1, 2, 4, 1, 2, 4])
    matrix = small_matrix([0.5 * dose + [0, 0.1, 0, 0, -0.1, 0]], dose=dose.astype(str))
    keys = {"contrasts": {"d": {"factor": "dose"}}, **PLAIN}
    assert analyse(matrix, **keys)["df"][0] == 3
    slope = analyse(matrix, numeric=["dose"], **keys).iloc[0]
    assert (slope["log2_fc"], slope["df"]) == (pytest.approx(0.5), 4)


def test_slopes_from_a_shared_baseline():
    dose = np.array([0, 0, 1, 2, 1, 2, 4, 8.0])
    values = 20 + dose * np.repeat([0.5, 1.5], 4) + [0.01, -0.01, 0, 0, 0, 0, 0, 0]
    matrix = small_matrix([values], condition="aaaabbbb", dose=dose.astype(str))
    contrast = {"interaction": [{"factor": "condition", "numerator": "b", "denominator": "a"}, {"factor": "dose"}]}
    table = analyse(matrix, design="~ dose + condition:dose", numeric="dose", contrasts={"c": contrast}, **PLAIN)
    assert table["log2_fc"][0] == pytest.approx(1)


@pytest.mark.parametrize("keys", [{"design": "~ condition/mouse"}, {"block": "mouse"}])
def test_subjects_numbered_anew_in_each_condition_are_warned_of(keys):
    matrix = small_matrix(np.ones((1, 8)), condition="aaaabbbb", mouse="11221122")
    assert any(
        "name of its own" in each.text for each in prepare(matrix, **keys).analysis.messages if each.level == "warning"
    )


def test_a_further_contrast_does_not_redefine_the_conditions():
    contrasts = {"c": {"numerator": "b", "denominator": "a"}, "s": {"factor": "batch"}}
    assert prepare(three_groups(batch="xyxyxy"), contrasts=contrasts).analysis.groups == ["condition"]


def test_a_factor_that_looks_like_a_measurement_is_warned_of():
    def warnings(values):
        matrix = small_matrix(np.ones((1, 8)), condition="aaaabbbb", x=values.split())
        return [
            each.text for each in prepare(matrix, design="~ condition + x").analysis.messages if each.level == "warning"
        ]

    assert "looks like a measurement" in warnings("31 45 52 67 31 45 52 70")[0]
    assert warnings("1 2 3 4 1 2 3 4") == []


def test_columns_with_spaces_and_levels_that_look_like_code_are_only_names():
    matrix = small_matrix([[1.1, 0.9, 2.1, 1.9]], **{"my group": ["1/0", "1/0", "exit()", "exit()"]})
    contrast = {"factor": "My Group", "numerator": "exit()", "denominator": "1/0"}
    assert analyse(matrix, design="~ `my group`", contrasts={"c": contrast}, **PLAIN)["log2_fc"][0] == pytest.approx(1)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"contrasts": {"x": {"factor": "conditon"}}}, 'no column "conditon". The closest is "condition"'),
        ({"contrasts": {"x": {"numerator": "B", "denominator": "a"}}}, 'no sample has "B" .* The closest is "b"'),
        ({"contrasts": {"x": {"numerator": "a"}}}, "both `numerator` and `denominator`"),
        ({"contrasts": {"x": {"numerator": "a", "denominator": "a"}}}, "with itself"),
        ({"contrasts": {"x": {"weights": {"a": 1, "b": -0.33, "c": -0.66}}}}, "add up to 0.01"),
        ({"design": "~ condition + day + batch"}, 'confounded with "day", so'),
        ({"design": "~ batch"}, "not in the design"),
        ({"design": "~ condition * batch"}, "no replicates"),
        ({"design": "~ condition + print('x')"}, "is not a column"),
        ({"design": "~ condition + (1 | batch) * 2"}, "design"),
        ({"design": "~ condition +"}, "cannot be read"),
        ({"design": "~ condition + gappy"}, 'empty for "s5"'),
        ({"design": "~ condition + batch", "numeric": "batch"}, "must hold numbers"),
        ({"block": "day"}, "no replicate blocks"),
        ({"block": "batch", "statistics": {"method": "linear", "fit": "huber"}}, "takes no `block`"),
        ({"statistics": "welch_t", "contrasts": {"x": {"factor": "condition"}}}, "compares two groups"),
        ({"preset": "berg2019", "imputation": {"draws": 4}}, "no row can win"),
        ({"imputation": {"draws": 4}}, 'Add `method:` with one that has: "normal"'),
        ({"subset": {"condition": "a"}}, "nothing to compare"),
    ],
)
def test_designs_that_cannot_work_are_refused(keys, expected):
    matrix = three_groups(batch="xyxyxy", day="112233", gappy=[*"xyxyx", ""])
    with pytest.raises(InputError, match=expected):
        prepare(matrix, **keys)


def test_a_study_without_replicates_still_gets_fold_changes():
    matrix = small_matrix([[1, 3], [1, 1.2]], condition="ab")
    table = analyse(matrix, **PLAIN | {"statistics": "fold_change"}, min_log2_fc=1)
    assert table["log2_fc"].tolist() == pytest.approx([2, 0.2])
    assert table["significant"].tolist() == [True, False]
    assert table["p_value"].isna().all()
