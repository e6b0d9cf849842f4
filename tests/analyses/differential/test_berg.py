import numpy as np
import pytest
from scipy import stats

from pepweave import prepare
from pepweave.analyses.differential.rubin import Pool
from pepweave.assessment.evaluation import evaluate
from pepweave.errors import InputError
from pepweave.models.corrections import adjust
from pepweave.models.linear.estimates import Estimates
from pepweave.models.vote import adjusted_draws, binomial_p_values
from pepweave.simulate.label_free import simulate_study
from tests.benchmarks.berg_comparisons import contrasts_of, spiked_proteins
from tests.helpers import real_matrix

BERG = {"preset": "berg2019"}
LEAST_SQUARES = {"statistics": {"fit": "least_squares"}}


def analyse(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"]


def study(seed=0, **options):
    return simulate_study(np.random.default_rng(seed), shift_sd=0, **({"missing": 0.05} | options))


def test_rubins_rules_on_a_worked_example():
    pool = Pool()
    for effect in (1.0, 2.0, 3.0):
        pool.add(Estimates(np.array([[effect], [7.0]]), np.full((2, 1, 1), 2.0), np.full(2, 10.0)))
    pooled = pool.pooled()
    # Within 2, between 1, total 10/3, lost share 0.4; the two degrees of freedom are 12.5 and 66/13.
    assert pooled.effect[:, 0].tolist() == [2, 7]
    assert pooled.covariance.ravel() == pytest.approx([10 / 3, 2])
    assert pooled.df == pytest.approx([1 / (1 / 12.5 + 13 / 66), 10])


def test_the_vote_is_a_right_tailed_binomial_test():
    expected = [stats.binomtest(passes, 100, alternative="greater").pvalue for passes in (0, 58, 59, 100)]
    np.testing.assert_allclose(binomial_p_values(np.array([0, 58, 59, 100]), 100), expected)
    assert expected[1] > 0.05 > expected[2]


@pytest.mark.parametrize("correction", ["none", "bh", "qvalue", "bonferroni"])
def test_skipping_large_p_values_changes_no_vote(correction):
    t = np.random.default_rng(0).standard_t(3, (2000, 2)) * 2
    quick = adjusted_draws(t, np.full(t.shape, 9.0), 1, correction=correction, up_to=0.05)
    full = np.transpose([adjust(2 * stats.t.sf(np.abs(column), 9), correction) for column in t.T])
    assert (full <= 0.05).any()
    assert ((quick <= 0.05) == (full <= 0.05)).all()


def test_refitting_only_rows_with_gaps_equals_refitting_all():
    matrix = study(proteins=100).matrix
    fit = prepare(matrix, **BERG, imputation={"draws": 5}).steps["fit"]
    once = prepare(matrix, **BERG, imputation={"draws": 1}).steps["fit"]
    np.testing.assert_allclose(fit.draws["statistic"][:, 0], once.table["statistic"], rtol=1e-9)
    assert not np.allclose(fit.draws["statistic"][:, 1], once.table["statistic"])


def test_a_table_without_gaps_gives_the_plain_test():
    matrix = study(proteins=50, missing=0).matrix
    voted, plain = analyse(matrix, **BERG), analyse(matrix, **BERG, imputation="none")
    np.testing.assert_allclose(voted["p_value"], plain["p_value"], rtol=1e-9)
    assert voted["significant"].equals(plain["significant"])
    assert set(voted["call_share"]) == {0, 1}


@pytest.mark.parametrize("level", ["feature", "protein"])
def test_planted_changes_win_the_vote(level):
    planted = study(effect=2)
    table = analyse(planted.matrix, **BERG, **LEAST_SQUARES, level=level, imputation={"draws": 20})
    changed = table["protein"].map(planted.truth.set_index("protein")["changed"])
    assert table.loc[changed, "significant"].mean() > 0.85
    assert table.loc[~changed, "significant"].mean() < 0.03
    assert table["significant"].equals(table["p_binomial"] <= 0.05)
    assert (table["n_numerator"] < 4).any()


def test_without_an_effect_pooled_tests_of_rows_seen_in_both_conditions_hold_their_size():
    table = analyse(study(proteins=1500, changed=0).matrix, **BERG, **LEAST_SQUARES, decision="pooled")
    seen = table[(table["n_numerator"] > 0) & (table["n_denominator"] > 0)]
    assert 0.035 < (seen["p_value"] < 0.05).mean() < 0.06
    assert "call_share" not in table


def test_an_f_test_is_pooled_too():
    planted = study(proteins=150, conditions="abc", effect=2)
    table = analyse(planted.matrix, **BERG, contrasts={"any": {"factor": "condition"}}, imputation={"draws": 10})
    changed = table["protein"].map(planted.truth.set_index("protein")["changed"])
    assert table.loc[changed, "p_value"].median() < 1e-5 < 0.1 < table.loc[~changed, "p_value"].median()
    assert table.loc[changed, "significant"].mean() > 0.9


def test_the_evaluation_counts_the_calls_that_the_thresholds_would_make():
    planted = study(proteins=200)
    changed = planted.truth.query("changed")["protein"]
    fits = {
        "all": prepare(planted.matrix, **BERG).steps["fit"],
        "whole": prepare(planted.matrix, **BERG, filter={"complete": True}).steps["fit"],
    }
    scores = evaluate(fits, changed)
    counts = scores[["true_positives", "false_positives", "false_negatives", "true_negatives"]]
    assert (counts.sum(axis=1) == len(fits["all"].table)).all()
    for _, row in scores.query("variant == 'all' and varied == 'both' and sided != 'down'").iloc[[3, 12]].iterrows():
        table = analyse(planted.matrix, **BERG, alpha=row["alpha"], min_log2_fc=row["min_log2_fc"])
        called = table[table["significant"] & ((table["log2_fc"] > 0) | (row["sided"] == "two"))]
        assert row["true_positives"] == called["protein"].isin(changed).sum() > 0
        assert row["false_positives"] == (~called["protein"].isin(changed)).sum()
    with pytest.raises(InputError, match="none of the proteins"):
        evaluate(fits, ["P12345"])


@pytest.mark.parametrize(
    ("name", "contrast", "rows", "calls"),
    [
        ("berg_ups", "fmol50_vs_fmol25", (392, 10146), (306, 43)),
        ("berg_redox", "ng100_vs_ng50", (447, 1766), (395, 532)),
    ],
)
def test_calls_on_the_papers_data_match_those_made_with_limma(name, contrast, rows, calls):
    table = analyse(real_matrix(name), **BERG, **LEAST_SQUARES, contrasts=contrasts_of(name))
    table = table[table["contrast"] == contrast]
    spiked = table["protein"].isin(spiked_proteins(name))
    assert (spiked.sum(), (~spiked).sum()) == rows
    found = table.loc[spiked, "significant"].sum(), table.loc[~spiked, "significant"].sum()
    assert found == pytest.approx(calls, rel=0.05)
