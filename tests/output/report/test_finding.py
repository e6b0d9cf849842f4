"""The words of the first screen, and the verdicts on quality."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan

from pepweave import prepare
from pepweave.analyses import analysis_type
from pepweave.assessment.summary.nouns import kind_of_features
from pepweave.matrix import Matrix
from pepweave.output.report.checks import quality_checks
from pepweave.output.report.contrast_finding import differential_finding
from pepweave.output.report.finding import MOST_HITS, fold_change, significance
from pepweave.simulate.label_free import simulate_study

PAIR = {"numerator": "B", "denominator": "A"}
SHEET = pd.DataFrame({"condition": [*"AAAABBBB"], "sex": [*"FFFMFFMM"]})


def found(contrasts, settings=None, **cells):
    row = {"id": "P1", "protein": "P1", "gene": "TP53", "log2_fc": np.log2(3.3), "p_value": 1e-4, "q_value": 0.01}
    row |= {"significant": True, "n_numerator": 4, "n_denominator": 3, "is_bound": False}
    table = pd.DataFrame({"contrast": list(contrasts)}).assign(**row | cells)
    return differential_finding({"differential": table, "sheet": SHEET}, {"contrasts": contrasts, **(settings or {})})


@pytest.mark.parametrize(
    ("contrast", "cells", "words"),
    [
        (PAIR, {}, "3.3-fold higher in B than in A; seen in 4 of 4 and 3 of 4 samples"),
        (PAIR, {"log2_fc": -1}, "2.0-fold lower in B than in A; seen in 4 of 4 and 3 of 4 samples"),
        (PAIR, {"n_denominator": 0, "is_bound": True}, "only in B; seen in 4 of 4 and 0 of 4 samples"),
        (PAIR, {"n_numerator": 0, "log2_fc": -2}, "only in A; seen in 0 of 4 and 3 of 4 samples"),
        (
            PAIR | {"within": {"sex": "F"}},
            {"n_numerator": 1},
            "3.3-fold higher in B than in A where sex is F; seen in 1 of 2 and 3 of 3 samples",
        ),
        (
            PAIR,
            {"adjusted": False},
            "3.3-fold higher in B than in A, not adjusted for its protein; seen in 4 of 4 and 3 of 4 samples",
        ),
        ({"factor": "age"}, {"log2_fc": np.log2(0.98)}, "2% lower per unit of age; seen in 4 samples"),
        ({"factor": "condition"}, {"log2_fc": nan}, "differs in the comparison c"),
    ],
)
def test_a_hit_in_words(contrast, cells, words):
    (hit,) = found({"c": contrast}, {"numeric": ["age"]}, **cells).hits
    assert (hit.name, hit.view, hit.id, hit.words) == ("TP53", "c", "P1", words)


def test_many_comparisons_are_counted_and_share_the_top_hits():
    contrasts, ids = {f"c{number}": PAIR for number in range(45)}, [f"P{number}" for number in range(45)]
    assert len(found(contrasts).hits) == 1  # the same protein in each
    finding = found(contrasts, id=ids, significant=np.arange(45) >= 35)
    assert finding.sentence.startswith("10 of 45 comparisons have hits.")
    assert [hit.view for hit in finding.hits] == [f"c{35 + number}" for number in range(MOST_HITS)]


def test_no_hits_and_no_results_are_told_apart():
    none = found({"c": PAIR}, significant=False)
    assert none.sentence.startswith("None of 1 protein differs") and not none.hits
    assert "does not show that nothing changes" in none.basis
    assert found({"c": PAIR}, significant=False, p_value=nan, log2_fc=nan).sentence == "No protein could be tested."


def test_significance_is_explained_as_it_was_decided():
    assert "2-fold and a q-value" in significance({"alpha": 0.01, "min_log2_fc": 1, "correction": "bh"})
    assert all("false discovery" not in significance({"correction": name}) for name in ("none", "bonferroni"))
    untested = found({"c": PAIR}, {"min_log2_fc": 1}, p_value=nan)
    assert "significant" not in untested.sentence and untested.basis.startswith("No test was run")
    assert fold_change(-7) == "128-fold lower"


@pytest.mark.parametrize(
    ("name", "kind"), [("P1", "protein"), ("P1_S15", "site"), ("PEPTIDEK/2", "precursor"), ("PEPTIDEK", "peptide")]
)
def test_rows_are_called_what_they_are(name, kind):
    assert kind_of_features(pd.DataFrame({"feature": [name], "protein": "P1"})) == kind


def verdicts(matrix):
    result = prepare(matrix)
    checks = quality_checks(result.tables, result.analysis.shown_settings, analysis_type("differential"))
    assert set(result.tables["warnings"]["text"]) <= {text for check in checks for text in check.warnings}
    return {check.title: check.verdict for check in checks}


def test_a_swap_fails_its_own_check_and_one_that_cannot_be_made_is_not_passed():
    matrix = simulate_study(np.random.default_rng(0), proteins=150, changed=0.3, effect=3).matrix
    assert verdicts(matrix)["Sample labels"] == "passed"
    swapped = verdicts(Matrix.of(matrix.values[:, [7, 1, 2, 3, 4, 5, 6, 0]], matrix.features, matrix.samples))
    assert (swapped["Sample labels"], swapped["Copied samples"]) == ("warning", "passed")
    small = verdicts(matrix.take_samples(np.array([0, 1, 6, 7])))
    assert small["Sample labels"] == small["Fit of the test"] == "skipped"
