"""The predicted power: against closed forms, against planted changes, and for each kind of design."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pepweave
from pepweave.errors import InputError
from pepweave.models.fit import Fit
from pepweave.models.power.table import power_table
from pepweave.output.report.power import power_sentences
from pepweave.simulate.label_free import simulate_study
from tests.benchmarks.power_accuracy import covid_trials, simulated_trial
from tests.helpers import small_matrix

SD, ROWS = 0.5, 4000
THRESHOLDS = {"correction": "bh", "alpha": 0.05, "min_log2_fc": 0.0, "test_min_log2_fc": False}


def table_for(*, se=SD / 2**0.5, floor_se=None, df=6.0, moderated=False, share=0.1, lacking=0, **thresholds):
    """From a pilot of 4 + 4 in which all rows have one standard error."""
    rows = {"contrast": "c", "se": se, "floor_se": floor_se or se, "df": df, "floor_df": df}
    rows |= {"n_numerator": 4, "n_denominator": 4, "p_value": np.where(np.arange(ROWS) < lacking, np.nan, 0.5)}
    study = {"replicate": "samples in each group", "now": 4, "mean": 4, "df": 6, "spent": 1, "span": 1}
    plan = {"contrasts": {"c": study}, "moderated": moderated, "changed_share": share, "replicates": [], "log2_fc": []}
    return power_table(Fit(pd.DataFrame(rows)), plan, THRESHOLDS | thresholds)


def power_of(**keys):
    return table_for(**keys).set_index(["replicates", "log2_fc"])["power"]


def t_test_power(n, change, cutoff, sides=2):
    df, shift = 2 * n - 2, change / (SD * np.sqrt(2 / n))
    critical = stats.t.isf(cutoff / sides, df)
    return stats.nct.sf(critical, df, shift) + (sides - 1) * stats.nct.sf(critical, df, -shift)


def at_fdr(n, change, share, alpha=0.05, sides=2):
    """The cutoff of Jung 2005, at which the expected false discovery rate is that of Benjamini and Hochberg."""

    def excess(cutoff):
        return cutoff - alpha * (share * t_test_power(n, change, cutoff, sides) + (1 - share) * cutoff)

    return t_test_power(n, change, optimize.brentq(excess, 1e-6, alpha), sides)


@pytest.mark.parametrize(("n", "change"), [(8, 1.0), (10, 1.0), (20, 0.585), (4, 2.0)])
def test_one_variance_gives_the_power_of_the_noncentral_t(n, change):
    expected = [
        ({"correction": "none"}, t_test_power(n, change, 0.05)),
        ({"correction": "bonferroni"}, t_test_power(n, change, 0.05 / ROWS)),
        ({}, at_fdr(n, change, 0.1)),
        ({"share": 0.4, "correction": "qvalue"}, at_fdr(n, change, 0.4, alpha=0.05 / 0.6)),
        ({"alternative": "less", "alpha": 0.1}, at_fdr(n, change, 0.1, alpha=0.1, sides=1)),
    ]
    for keys, power in expected:
        assert power_of(**keys)[n, change] == pytest.approx(power, abs=0.01), keys


def test_a_change_at_the_threshold_passes_a_filter_half_of_the_time_and_its_test_by_chance():
    assert power_of(min_log2_fc=1)[100, 1.0] == pytest.approx(0.5, abs=0.01)
    assert power_of(min_log2_fc=1, test_min_log2_fc=True, correction="none")[100, 1.0] == pytest.approx(0.05, abs=0.005)


def test_rows_without_a_result_are_missed():
    assert power_of(lacking=ROWS // 4)[100, 2.0] == 0.75


def test_proteins_that_a_pilot_never_saw_are_missed_too():
    rng = np.random.default_rng(1)
    values = 20 + 0.1 * rng.standard_normal((ROWS, 8))
    values[ROWS // 2 :][rng.random((ROWS // 2, 8)) > 0.12] = np.nan
    pilot = small_matrix(values[~np.isnan(values).all(axis=1)], condition="aaaabbbb")
    tables = pepweave.prepare(pilot, statistics="moderated_t", normalization="none").tables
    assert tables["power"]["power"].max() == pytest.approx(tables["differential"]["p_value"].count() / ROWS, abs=0.02)


def test_replicates_do_not_remove_a_bias():
    se = np.hypot(0.3, 0.4)
    power = power_of(se=se, floor_se=0.3, df=1e4, moderated=True, correction="none")[100, 1.0]
    assert power == pytest.approx(stats.norm.sf(1.96 - 1 / np.hypot(0.3 / 5, 0.4)), abs=0.01)


@pytest.mark.parametrize("method", ["moderated_t", "student_t"])
def test_the_noise_of_a_pilots_variances_is_not_taken_for_real(method):
    rng = np.random.default_rng(1)
    pilot = small_matrix(20 + SD * rng.standard_normal((ROWS, 6)), condition="aaabbb")
    table = pepweave.prepare(pilot, statistics=method, normalization="none").tables["power"]
    power = table.set_index(["replicates", "log2_fc"])["power"]
    assert power[30, 0.585] == pytest.approx(at_fdr(30, 0.585, 0.1), abs=0.03)


def test_without_a_change_hardly_anything_is_found():
    matrix = simulate_study(np.random.default_rng(1), proteins=300, changed=0).matrix
    table = pepweave.prepare(matrix, power={"log2_fc": [1e-6], "replicates": [7]}).tables["power"]
    assert table.loc[table["log2_fc"] < 0.01, "power"].max() <= 0.002
    assert 7 in set(table["replicates"])


@pytest.mark.parametrize("case", ["default", "40% gaps", "3 injections of each subject"])
def test_a_pilot_foresees_what_is_found_of_planted_changes(case):
    trial = simulated_trial(case, np.random.default_rng(2), changes=[1.0], proteins=1500).iloc[0]
    assert trial["predicted"] == pytest.approx(trial["measured"], abs=0.12)


@pytest.mark.slow
def test_pilots_of_real_patients_foresee_a_study_of_others():
    means = covid_trials(20, thinned=False).groupby("log2_fc").mean()
    assert (means["predicted"] - means["gaps_stay"]).abs().max() < 0.1


def analysed(keys, **sheet):
    values = np.random.default_rng(1).normal(20, 0.5, (60, len(sheet["condition"])))
    return pepweave.prepare(small_matrix(values, **sheet), **{"statistics": "moderated_t"} | keys)


@pytest.mark.parametrize(
    ("keys", "subject", "replicates", "words"),
    [
        ({}, "112233445566", 6, "samples in each group"),
        ({"design": "~ condition + (1 | subject)"}, "112233445566", 3, 'levels of "subject" in each group'),
        ({"block": "subject"}, "112233112233", 3, 'levels of "subject" in each group'),
        ({"design": "~ condition + subject"}, "123456123456", 6, 'levels of "subject" in each group'),
        ({"design": "~ condition + (1 | batch)"}, "123456123456", 6, "samples in each group"),
    ],
)
def test_a_replicate_is_a_subject_where_the_design_has_them(keys, subject, replicates, words):
    table = analysed(keys, condition="aaaaaabbbbbb", subject=subject, batch="xxxyyyxxxyyy").tables["power"]
    assert set(table.loc[table["as_this_study"], "replicates"]) == {replicates}
    assert set(table["replicate"]) == {words}


def test_unequal_groups_count_as_their_harmonic_mean():
    table = analysed({}, condition="aaabbbbbb").tables["power"]
    assert set(table.loc[table["as_this_study"], "replicates"]) == {4}


def test_a_slope_over_two_values_has_the_power_of_two_groups_in_any_unit():
    sheet = {"condition": "aaaabbbb", "dose": ["0"] * 4 + ["50"] * 4}
    slope = analysed({"numeric": ["dose"], "contrasts": {"dose": {"factor": "dose"}}}, **sheet).tables["power"]
    groups = analysed({}, **sheet).tables["power"]
    assert 'over 50 units of "dose"' in slope["replicate"].iloc[0]
    assert slope.query("replicates == 20")["power"].tolist() == pytest.approx(
        groups.query("replicates == 10")["power"].tolist(), abs=0.01
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"statistics": "fold_change"}, "no test was run"),
        ({"contrasts": {"any": {"factor": "condition"}}}, "an F-test"),
        ({"imputation": {"method": "normal", "draws": 5}, "decision": "vote"}, "a vote"),
    ],
)
def test_where_there_is_no_sound_answer_the_table_says_why(keys, words):
    result = analysed(keys, condition="aaabbb")
    (sentence,) = power_sentences(result.tables["power"], result.settings).values()
    assert result.tables["power"]["power"].isna().all() and words in sentence
    assert "power" not in result.figures


def test_of_many_contrasts_the_first_or_the_named_ones_are_listed():
    conditions = np.repeat(list("abcdefghijkl"), 2)
    assert analysed({}, condition=conditions).tables["power"]["contrast"].nunique() == 8
    named = analysed({"power": {"contrasts": ["l_vs_a"]}}, condition=conditions)
    assert set(named.tables["power"]["contrast"]) == {"l_vs_a"} and "power" in named.figures
    with pytest.raises(InputError, match='no contrast "l_vs_z"'):
        analysed({"power": {"contrasts": ["l_vs_z"]}}, condition=conditions)


def test_the_sentence_answers_for_twofold_and_one_and_a_half_fold():
    table = table_for(correction="none")
    (sentence,) = power_sentences(table, {"level": "protein", "power": {"changed_share": 0.1}}).values()
    assert f"with 4 samples in each group, finds about {t_test_power(4, 1, 0.05):.0%} of them" in sentence
    assert sentence.endswith(
        "to find 80% it needs about 6 replicates for twofold and about 15 replicates for 1.5-fold."
    )
