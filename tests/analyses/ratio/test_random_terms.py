"""Cultures that are in several runs, as random terms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_1samp

from pepweave import prepare
from pepweave.analyses.ratio.design import build_ratio_model
from pepweave.analyses.ratio.plan import RATIO_TABLES
from pepweave.errors import InputError
from tests.analyses.ratio.studies import labelled
from tests.analyses.ratio.test_ratio import told
from tests.benchmarks.ratio_accuracy import B_VS_A, DESIGNS, cultures_in_runs, error_rates

LOOP = DESIGNS["loop of three conditions"]
TERM = "~ (1 | replicate)"


def study(replicates=LOOP, **options):
    return cultures_in_runs(np.random.default_rng(0), replicates, **{"proteins": 100} | options)[0]


def planned(matrix, **keys):
    return prepare(matrix, **B_VS_A | {"filter": {"min_features": 1, "min_features_per_run": 1}} | keys)


def analyse(matrix, **keys):
    return planned(matrix, **keys).tables["differential"].set_index("id").sort_index()


def test_a_culture_enters_a_ratio_with_the_sign_of_its_label():
    result = planned(study(LOOP[:2]), design=TERM)
    built = build_ratio_model(result.steps["tested"].samples, **result.analysis.steps["fit"].settings["model"])
    one_loop = [[-1, 1, 0], [0, -1, 1], [1, 0, -1]]
    np.testing.assert_array_equal(built.model.random[0].columns, [np.kron(np.eye(2), one_loop)])


def test_swapped_runs_give_the_t_test_of_their_replicates_means():
    matrix = study(DESIGNS["label swaps"], gaps=0)
    table = analyse(matrix, design=TERM, statistics="linear", normalization="none")
    means = (matrix.layers["heavy/light"].reshape(-1, 4, 2) * [1, -1]).mean(axis=2)
    expected = pd.Series(ttest_1samp(means, 0, axis=1).pvalue, matrix.features["protein"])
    inside = table.index[table["df"] < 3.01]  # elsewhere the cultures' variance is estimated as 0
    assert len(inside) > 70
    np.testing.assert_allclose(table.loc[inside, "p_value"], expected[inside], rtol=1e-3)


def test_the_labels_of_a_culture_change_nothing():
    matrix = study(DESIGNS["three labels"])
    layers, sheet = matrix.layers, matrix.samples
    turned = labelled(
        {"light": layers["heavy"], "medium": layers["light"], "heavy": layers["medium"]},
        **{"light": sheet["heavy"], "medium": sheet["light"], "heavy": sheet["medium"]},
        replicate=sheet["replicate"],
    )
    p_values = [analyse(each, design=TERM, normalization="none")["p_value"] for each in (matrix, turned)]
    np.testing.assert_allclose(*p_values, rtol=1e-4)


@pytest.mark.parametrize("keys", [{}, {"design": TERM}, {"design": TERM, "preset": "ting2009", "correction": "bh"}])
def test_a_block_in_a_loop_is_fitted_as_the_term(keys):
    result = planned(study(), block="replicate", **keys)
    assert "`block` is fitted as the random term (1 | replicate)" in told(result.analysis, "info")
    assert not told(result.analysis, "warning")
    pd.testing.assert_frame_equal(analyse(study(), block="replicate", **keys), analyse(study(), design=TERM))


def test_the_preset_keeps_its_block_and_warns_of_a_loop():
    analysis = planned(study(), block="replicate", preset="ting2009").analysis
    assert "Add `(1 | replicate)` to `design`" in told(analysis, "warning")
    assert "random" not in analysis.model and analysis.model["block"] == "replicate"


def test_a_block_of_like_comparisons_keeps_its_correlation():
    assert "correlation within a block" in told(planned(study(DESIGNS["label swaps"]), block="replicate").steps["fit"])


@pytest.mark.parametrize("statistics", ["moderated_t", "linear", "student_t", "fold_change"])
def test_every_table_is_made(statistics):
    tables = planned(study(), design=TERM, statistics=statistics).tables
    tables = {name: tables[name] for name in RATIO_TABLES}
    assert set(tables["tests"]["test"]) == {"student_t", "linear", "moderated_t"}
    assert (tables["tests"]["tested"] > 90).all() and tables["fold_changes"]["below"].sum() > 0


def test_students_test_says_that_it_ignores_the_term():
    assert "every run as independent" in told(planned(study(), design=TERM, statistics="student_t").analysis, "warning")


@pytest.mark.parametrize("design", ["~ (1 | day/replicate)", "~ dose + (1 | replicate)", "~ (1 + dose || replicate)"])
def test_nested_terms_covariates_and_slopes(design):
    matrix = study([["ab", "ba", "ab", "ba"]] * 6)
    matrix = replace(matrix, samples=matrix.samples.assign(day=np.repeat(list("xyz"), 8), dose=list("1134") * 6))
    table = analyse(matrix, design=design, numeric=["dose"] if "dose" in design else [])
    assert table["p_value"].notna().all() and (table["p_value"] < 0.05).mean() < 0.15


@pytest.mark.parametrize(
    ("replicates", "keys", "problem"),
    [
        ([["ab"], ["ba"]] * 2, {"design": TERM}, "ties nothing"),
        ([["abc"]] * 4, {"design": TERM}, "ties nothing"),
        (LOOP[:1], {"design": TERM}, "no replicates"),
        (LOOP[:1], {"block": "replicate"}, "no replicates"),
        (LOOP, {"design": "~ (1 | replicate:condition)"}, "deviation of its own already"),
        (LOOP, {"design": "~ (1 | heavy)"}, "deviation of its own already"),
        (LOOP, {"design": TERM, "statistics": {"method": "linear", "fit": "huber"}}, "takes no `block` or random term"),
    ],
)
def test_terms_that_cannot_be_fitted_are_refused(replicates, keys, problem):
    with pytest.raises(InputError, match=problem):
        planned(study(replicates), **keys)


def test_a_loop_that_reuses_its_cultures_keeps_its_error_rates():
    rates = error_rates(LOOP, studies=2, block="replicate")
    assert 0.035 <= rates["below_5_percent"] <= 0.065 and rates["below_1_per_mille"] <= 0.003
    assert rates["false_share"] <= 0.07 and rates["power"] > 0.8
