from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import average_precision_score

from pepweave import prepare
from pepweave.assessment.comparison.recommendation import recommend
from pepweave.assessment.comparison.scores import agreement, average_precision, replicate_cv
from pepweave.io.storage.files import read_tsv
from pepweave.simulate.label_free import simulate_study
from tests.benchmarks.recommendation import spike_ins
from tests.helpers import small_matrix
from tests.workflow.running import rules_run, run, small_study, write_config

QUICK = {"comparison_rounds": 3, "rollup": "mean", "statistics": "moderated_t"}


def simulated(**options):
    return simulate_study(np.random.default_rng(5), **({"proteins": 300, "mean_peptides": 3} | options)).matrix


def compare(matrix, **keys):
    return prepare(matrix, **keys).tables["comparison"].set_index("variant")


def recommended(table):
    (name,) = table.index[table["recommended"]]
    return name


def test_average_precision_agrees_with_scikit_learn_and_counts_misses():
    rng = np.random.default_rng(0)
    doubt, right = rng.random(200).round(1), rng.random(200) < 0.3
    expected = average_precision_score(right, -doubt)
    assert average_precision(doubt, right, planted=right.sum()) == pytest.approx(expected)
    assert average_precision(np.array([0.1, np.nan]), np.array([True, True]), planted=4) == 0.25


def test_worked_examples_of_cv_and_agreement():
    matrix = small_matrix(np.log2([[1, 2, 3, 10, 20, 30]]), condition="aaabbb")
    assert replicate_cv(matrix, ["condition"]) == pytest.approx(0.5)
    assert agreement({"a": {1, 2}, "b": {2}, "c": set()}) == {"a": 0.25, "b": 0.25, "c": 0}


def test_the_recommendation_changes_with_the_data():
    keys = QUICK | {"normalization": ["none", "median"]}
    unequal_loading = simulated(shift_sd=0.6)
    one_way = simulated(shift_sd=0, changed=0.35, share_up=1, effect=2)
    assert recommended(compare(unequal_loading, **keys)) == "median"
    result = prepare(one_way, **keys)
    assert recommended(result.tables["comparison"].set_index("variant")) == "none"
    calls = {name: tables["differential"]["significant"].sum() for name, tables in result.variants.items()}
    assert calls["median"] > calls["none"]  # more calls do not win


def test_an_excess_of_false_calls_outweighs_a_better_ranking_and_ties_are_named():
    scores = {"bold": (0.9, 0.4), "sound": (0.8, 0.04), "twin": (0.798, 0.04), "weak": (0.5, 0.01)}
    rows = [(at, name, mean + at / 100, false, 0.05) for at in range(4) for name, (mean, false) in scores.items()]
    rounds = pd.DataFrame(rows, columns=["round", "variant", "average_precision", "false_share", "null_p_share"])
    best, reasons = recommend(rounds, replicate_df=6, promised=0.05, failures={})
    assert best == "sound" and "lead over twin is within noise" in reasons[best]
    assert "40% of its calls are false" in reasons["bold"] and "0.300 lower" in reasons["weak"]
    best, reasons = recommend(rounds.assign(false_share=0.4), replicate_df=6, promised=0.05, failures={})
    assert best == "bold" and "no variant keeps its false calls in check" in reasons[best]


@pytest.mark.parametrize(
    ("false", "promised", "told", "excess"),
    [([0.06, 0.128], 0.05, "9.4%", True), ([0.03, 0.05], 0.05, "4.0%", False), ([0.3, 0.4], None, "35.0%", False)],
)
def test_the_reason_gives_the_measured_false_calls_and_claims_no_more(false, promised, told, excess):
    scores = {"round": [0, 1], "variant": "only", "average_precision": 0.8, "false_share": false, "null_p_share": 0.06}
    reason = recommend(pd.DataFrame(scores), replicate_df=6, promised=promised, failures={})[1]["only"]
    assert f"Over 2 rounds, {told} of its calls were false" in reason and "6.0% of its p-values" in reason
    assert ("more false calls than the promised 5%" in reason) == excess
    assert "no clear" not in reason and "in check" not in reason


@pytest.mark.parametrize(("replicates", "statistics"), [(2, "moderated_t"), (1, "fold_change")])
def test_too_few_replicates_are_said_to_be_so(replicates, statistics):
    keys = QUICK | {"normalization": ["none", "median"], "statistics": statistics}
    table = compare(simulated(replicates=replicates), **keys)
    assert not table["recommended"].any() and table["reason"].str.contains("too few replicates").all()


def test_data_with_no_effect_get_changes_sized_by_their_noise():
    table = compare(simulated(changed=0), **QUICK, imputation=["none", "downshift"])
    assert (table["planted_from"] == "noise").all() and 0.2 < table["average_precision"].max() < 0.99
    assert table.loc["none", "masked_error"] < table.loc["downshift", "masked_error"]


@pytest.mark.parametrize(
    "keys",
    [
        {"level": "feature", "statistics": ["joint", "fold_change"], "min_log2_fc": 1},
        {"contrasts": {"any": {"factor": "condition"}}, "statistics": ["linear", "joint"], "block": "subject"},
        {"imputation": ["none", {"method": "normal", "draws": 6}], "decision": "vote"},
        {"numeric": ["dose"], "contrasts": {"slope": {"factor": "dose"}}, "rollup": ["mean", "median"]},
        {
            "contrasts": {"x": {"interaction": [{"factor": "condition"}, {"factor": "batch"}]}},
            "rollup": ["mean", "sum"],
        },
        {"filter": [{}, {"min_per_condition": 3}], "subset": {"condition": ["a", "c"]}},
        {"normalization": ["loess", {"method": "standards", "proteins": [f"SIM0000{at}" for at in range(1, 9)]}]},
    ],
)
def test_every_kind_of_analysis_is_scored(keys):
    matrix = simulated(proteins=120, conditions="abc", paired=True, batches=2, effect=2, subject_sd=0.1)
    dose = matrix.samples["condition"].map({"a": "0", "b": "1", "c": "2"})
    keys = QUICK | {"comparison_rounds": 2} | keys
    table = compare(replace(matrix, samples=matrix.samples.assign(dose=dose)), **keys)
    assert recommended(table) != "fold_change"
    assert table["average_precision"].between(0.3, 1).all() and table["masked_error"].notna().all()


def test_the_workflow_compares_and_a_new_alpha_redoes_no_fit(tmp_path):
    keys = {"normalization": ["none", "median"], "comparison_rounds": 2, "level": "feature"}
    small_study(tmp_path, {"a": keys}, shift_sd=0.8)
    run(tmp_path, "tables")
    table = read_tsv(tmp_path / "results/a/comparison.tsv").set_index("variant")
    assert recommended(table) == "median" and table["normalization"].tolist() == ["none", "median"]
    write_config(tmp_path, {"a": keys | {"alpha": 0.2}})
    redone = set(rules_run(run(tmp_path, "tables", "--dry-run")))
    assert redone == {"settings", "call", "compare", "summarize", "qc", "provenance", "tables"}


@pytest.mark.slow
def test_the_comparison_is_the_same_on_any_cores_and_is_in_the_report(tmp_path):
    analyses = {"a": {"imputation": ["none", "downshift"], "comparison_rounds": 2}}
    for cores, target in ((1, "tables"), (2, "results/report.html")):
        (folder := tmp_path / str(cores)).mkdir()
        small_study(folder, analyses)
        run(folder, target, cores=cores, cold=cores == 1)
    assert len({(tmp_path / cores / "results/a/comparison.tsv").read_bytes() for cores in "12"}) == 1
    page = (folder / "results/report.html").read_text(encoding="utf-8")
    assert "Recommended: " in page and 'data-name="comparison"' in page


@pytest.mark.slow
def test_the_recommended_variant_is_near_the_best_on_the_spike_ins():
    assert (spike_ins()["Behind by"] <= 0.03).sum() >= 4
