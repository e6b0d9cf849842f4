"""Rows that a mixed model can hardly fit, among ordinary ones. pytest turns any numpy warning into a failure."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.models.design.model import build_model
from pepweave.models.fit import fit_contrasts
from tests.helpers import small_matrix
from tests.reference.lmer_cases import TERMS, simulated_case

CONTRASTS = {"t": {"factor": "group", "numerator": "g1", "denominator": "g0"}, "f": {"factor": "group"}}
NUMBERS = ["log2_fc", "se", "df", "p_value"]
NO_NUMERATOR, NO_ERRORS = ["one value", "the numerator missing"], "constant in each subject"

pytestmark = [
    pytest.mark.parametrize("name", ["nested", "crossed", "slope"]),
    pytest.mark.parametrize("method", ["linear", "moderated_t", "joint"]),
]


def untidy(name):
    case = simulated_case(name, n_rows=60)
    sheet, sample = case.sheet, np.arange(48)
    full = 20 + np.random.default_rng(0).normal(0, 0.3, 48)
    kept = {
        "all gaps": sample < 0,
        "one value": sample == 0,
        "one value in each group": np.isin(sample, [0, 4, 8]),
        "one subject in each group": sample < 12,
        "one value of each subject": sample % 4 == sample // 4 % 4,
        "a subject missing": sheet["subject"] != "s0",
        "another group missing": sheet["group"] != "g2",
        "the numerator missing": sheet["group"] != "g1",
    }
    rows = {label: np.where(seen, full, np.nan) for label, seen in kept.items()}
    rows |= {"constant": np.full(48, 20.0), NO_ERRORS: full[sample // 4]}
    labels = [*rows, *(f"p{row}" for row in range(60))]
    return small_matrix(np.vstack([*rows.values(), case.values]), proteins=labels, **sheet)


def fitted(matrix, name, method):
    keys = {"design": f"~ group + time + {TERMS[name]}", "numeric": ["time"], "contrasts": CONTRASTS}
    spec = prepare(matrix, **keys, statistics=method).analysis.steps["fit"].settings["model"]
    table = fit_contrasts(matrix, build_model(matrix.samples, **spec), method=method).table
    return table.set_index(["contrast", "protein"]).sort_index()


@cache
def results(name, method):
    return fitted(untidy(name), name, method)


def test_each_row_has_a_result_or_a_reason(name, method):
    table = results(name, method)
    assert (table["p_value"].between(0, 1) == (table["note"] == "")).all()
    t = table.loc["t"]
    assert t.loc[["a subject missing", "another group missing", "p0"], NUMBERS].notna().all(axis=None)
    assert np.isnan(t.loc["all gaps", "p_value"]) and not t.loc["constant", "p_value"] < 0.5
    if method != "joint":  # which also tests where a protein was detected
        assert t.loc[NO_NUMERATOR, "p_value"].isna().all()
        assert np.isnan(table.loc[("f", "another group missing"), "p_value"])


@cache
def shuffled_results(name, method):
    matrix, rng = untidy(name), np.random.default_rng(1)
    shuffled = matrix.take_features(rng.permutation(len(matrix.values))).take_samples(rng.permutation(48))
    return fitted(shuffled, name, method)


def assert_order_changes_nothing(name, method, contrast, rows):
    tables = (each(name, method).loc[contrast].loc[rows, NUMBERS] for each in (results, shuffled_results))
    pd.testing.assert_frame_equal(*tables, rtol=1e-3, atol=1e-4)


def test_the_order_of_rows_and_samples_changes_no_t_test(name, method):
    rows = results(name, method).loc["t"].index.difference([*NO_NUMERATOR, NO_ERRORS])
    assert_order_changes_nothing(name, method, "t", rows)


def test_the_order_changes_nothing_where_a_side_is_missing(name, method):
    assert_order_changes_nothing(name, method, "t", NO_NUMERATOR)


def test_the_order_changes_no_f_test(name, method):
    rows = results(name, method).loc["f"].index.difference([NO_ERRORS])
    if method == "linear":  # its df are lmerTest's, which depend a little on the level that comes first
        statistics = (each(name, method).loc["f"].loc[rows, "statistic"] for each in (results, shuffled_results))
        pd.testing.assert_series_equal(*statistics, rtol=1e-3)
    else:
        assert_order_changes_nothing(name, method, "f", rows)


def test_subjects_with_constant_values_are_not_taken_for_exact(name, method):
    for table in (results(name, method), shuffled_results(name, method)):
        row = table.loc[("t", NO_ERRORS)]
        assert np.isnan(row["p_value"]) or row["p_value"] > 0.5  # there is no change
        assert not (method == "linear" and row["df"] > 12)  # its subjects; the other methods add their prior's df


def test_a_table_of_nothing_but_untidy_rows(name, method):
    matrix = untidy(name)
    for labels in (["constant"], ["one value", "one value in each group"], ["a subject missing"]):
        table = fitted(matrix.take_features(matrix.features["protein"].isin(labels).to_numpy()), name, method)
        assert (table["p_value"].between(0, 1) == (table["note"] == "")).all()
