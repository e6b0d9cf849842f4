from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave.errors import InputError
from pepweave.preprocessing.filtering import filter_features
from pepweave.simulate.label_free import simulate_study
from tests.helpers import real_matrix, shared, small_matrix

N = np.nan
GAPPY = small_matrix(
    [[1, 1, 1, 1, 1], [1, 1, 1, N, N], [1, 1, N, 1, N], [N, N, N, 1, 1], [1, N, N, N, N], [N, N, N, N, N]],
    condition="aaabb",
)


def kept(matrix, *, groups=(), **options):
    return [int(name[1:]) for name in filter_features(matrix, groups=groups, **options).features["feature"]]


def listed(proteins, **columns):
    matrix = small_matrix(np.ones((len(proteins), 2)), proteins=proteins)
    return replace(matrix, features=matrix.features.assign(**columns))


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ({}, [0, 1, 2, 3, 4]),
        ({"min_observations": 3}, [0, 1, 2]),
        ({"complete": True}, [0]),
        ({"min_per_condition": 2}, [0, 1, 2, 3]),
        ({"min_per_condition": 3}, [0, 1]),
        ({"min_per_condition": 1, "in_conditions": "all"}, [0, 2]),
        ({"min_per_condition": 0.7}, [0, 1, 3]),
        ({"min_per_condition": 0.5, "in_conditions": "all"}, [0, 2]),
    ],
)
def test_counts(options, rows):
    assert kept(GAPPY, groups=["condition"], **options) == rows


def test_without_groups_all_samples_are_one_condition():
    assert kept(GAPPY, min_per_condition=0.6) == [0, 1, 2]


def test_a_share_that_is_met_exactly_is_not_lost_to_rounding():
    assert kept(small_matrix([[1] * 25, [1] * 7 + [N] * 18]), min_per_condition=0.28) == [0, 1]


def test_shared_peptides():
    matrix = listed(["A", "A;B", "C;D", "D; C", "C;D;E", "D;F", "G;G;", "H", ""], shared=[False] * 7 + [True, False])
    assert kept(matrix) == list(range(9))
    assert kept(matrix, shared_peptides="drop") == [0, 6, 8]
    assert kept(matrix, shared_peptides="drop_overlapping") == [0, 2, 3, 5, 6, 8]


def test_fences_remove_only_rows_with_no_value_inside():
    bulk = np.linspace(19, 21, 40).reshape(20, 2)
    matrix = small_matrix([*bulk, [5, 6], [40, N], [5, 40], [5, 20]])
    assert kept(matrix, tukey_fences=1.5) == [*range(20), 23]


@pytest.mark.parametrize(("name", "spiked", "others"), [("berg_ups", 392, 10_146), ("berg_redox", 447, 1_766)])
def test_fences_on_bergs_data(name, spiked, others):
    truth = pd.read_csv(shared("data", name, "truth.tsv"), sep="\t").set_index("protein")["group"]
    proteins = filter_features(real_matrix(name), groups=[], tukey_fences=1.5).features["protein"]
    assert proteins.map(truth).value_counts().to_dict() == {"spike": spiked, "background": others}


def test_min_features_counts_distinct_peptides():
    proteins = ["A", "A", "B", "B", "C", "", "", "D", "D"]
    assert kept(listed(proteins), min_features=2) == [0, 1, 2, 3, 7, 8]
    assert kept(listed(proteins, peptide=[*"xxyzwuv", "", ""]), min_features=2) == [2, 3, 7, 8]


def test_min_features_counts_what_the_other_filters_left():
    matrix = small_matrix([[1, 1], [1, N], [1, 1], [1, 1]], proteins="AABB")
    assert kept(matrix, complete=True, min_features=2) == [2, 3]


def test_min_features_is_waived_for_a_table_of_proteins():
    result = filter_features(listed("ABC"), groups=[], min_features=2)
    assert len(result.features) == 3
    assert "waived" in result.messages[0].text


def test_min_features_is_not_waived_because_filters_left_one_row_each():
    with pytest.raises(InputError, match="min_features: 2"):
        kept(small_matrix([[1, 1], [1, N], [1, 1]], proteins="AAB"), complete=True, min_features=2)


def test_every_row_is_accounted_for():
    matrix = simulate_study(np.random.default_rng(1), missing=0.3).matrix
    options = {"min_observations": 2, "min_per_condition": 2, "tukey_fences": 1.5, "min_features": 2, "complete": True}
    result = filter_features(matrix, groups=["condition"], shared_peptides="drop", **options)
    left = len(matrix.features) - np.cumsum([removal.removed for removal in result.removals])
    assert [removal.kept for removal in result.removals] == left.tolist()
    assert (len(result.removals), left[-1]) == (7, len(result.features))


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([[N, N]], {}, "no value at all"),
        ([[1, N]], {}, 'no value in "s1"'),
        ([[1, 1]], {"min_observations": 3}, "`min_observations: 3` removes all"),
        ([[1, N], [N, 1]], {"complete": True}, "`complete: true` removes all"),
        ([[1, 1, N], [N, N, 1]], {"min_observations": 2}, '`min_observations: 2` leaves no value in "s2"'),
        ([[1, 1]], {"min_per_condition": 1.5}, "neither a whole number"),
    ],
)
def test_errors_name_the_cause(values, options, message):
    with pytest.raises(InputError, match=message):
        kept(small_matrix(values), **options)
