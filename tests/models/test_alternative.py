import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from pepweave import prepare
from pepweave.assessment.comparison.scores import trial_scores
from pepweave.assessment.comparison.trials import Trial
from pepweave.assessment.enrichment.listings import listings
from pepweave.errors import InputError
from pepweave.models.corrections import adjust
from pepweave.models.vote import adjusted_draws
from pepweave.output.figures.evaluation import evaluation_plots
from pepweave.simulate.label_free import simulate_study
from tests.helpers import small_matrix
from tests.output.publishing.paragraphs import paragraph

WAYS = [("greater", 1), ("less", -1)]
PLAIN = {"level": "feature", "normalization": "none", "statistics": "student_t"}
B_VS_A = {"b_vs_a": {"numerator": "b", "denominator": "a"}}


def shifted(shifts):
    values = np.random.default_rng(0).normal(20, 0.3, (len(shifts), 8))
    values[:, 4:] += np.array(shifts)[:, None]
    return small_matrix(values, condition=list("aaaabbbb"))


def results(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"].set_index("id")


@pytest.mark.parametrize("threshold", [None, 0.5])
@pytest.mark.parametrize(("alternative", "sign"), WAYS)
def test_p_values_are_scipys_and_intervals_stay(alternative, sign, threshold):
    matrix = shifted(np.linspace(-2, 2, 40))
    keys = PLAIN | ({"min_log2_fc": threshold, "test_min_log2_fc": True} if threshold else {})
    one, two = (
        results(matrix, **keys, alternative=each).loc[matrix.features["feature"]] for each in (alternative, "two_sided")
    )
    above = matrix.values[:, 4:] - sign * (threshold or 0)
    expected = stats.ttest_ind(above, matrix.values[:, :4], axis=1, alternative=alternative).pvalue
    assert_allclose(one["p_value"], expected, rtol=1e-5)
    assert_allclose(one["q_value"], stats.false_discovery_control(expected), rtol=1e-5)
    assert_allclose(one[["p_two_sided", "ci_low", "ci_high"]], two[["p_value", "ci_low", "ci_high"]])
    assert "p_two_sided" not in two


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"preset": "berg2019", "level": "protein", "imputation": {"draws": 8}},
        {"preset": "berg2019", "level": "protein", "imputation": {"draws": 8}, "decision": "pooled"},
        {"statistics": "fold_change", "min_log2_fc": 0.5},
    ],
)
@pytest.mark.parametrize(("alternative", "sign"), WAYS)
def test_only_the_direction_asked_for_is_called(keys, alternative, sign):
    matrix = simulate_study(np.random.default_rng(0), proteins=150, shift_sd=0, missing=0.05).matrix
    one, two = (results(matrix, **keys, alternative=each).query("significant") for each in (alternative, "two_sided"))
    wanted = two.index[sign * two["log2_fc"] > 0]
    assert 0 < len(wanted) < len(two)
    assert (sign * one["log2_fc"] > 0).all()
    assert wanted.isin(one.index).mean() >= 0.9


def test_with_no_effect_the_level_holds():
    table = results(shifted(np.zeros(4000)), **PLAIN, alternative="less")
    assert (table["p_value"] < 0.05).mean() == pytest.approx(0.05, abs=0.01)
    assert not table["significant"].any()


@pytest.mark.parametrize("correction", ["none", "bh", "qvalue"])
@pytest.mark.parametrize(("alternative", "sign"), WAYS)
def test_each_imputation_of_the_vote_is_one_sided(correction, alternative, sign):
    t = np.random.default_rng(0).normal(0, 2, (500, 1))
    ours = adjusted_draws(t, np.full(t.shape, 30.0), 1, correction=correction, up_to=0.05, alternative=alternative)
    assert_allclose(np.minimum(ours[:, 0], 0.05), np.minimum(adjust(stats.t.sf(sign * t[:, 0], 30), correction), 0.05))


def test_an_f_test_is_refused_alone_and_left_as_it_is_beside_others():
    matrix, any_change = shifted([-3, 0, 0, 3]), {"any": {"factor": "condition"}}
    keys = PLAIN | {"statistics": "linear", "alternative": "greater"}
    with pytest.raises(InputError, match="an F-test has no direction"):
        prepare(matrix, **keys, contrasts=any_change)
    result = prepare(matrix, **keys, contrasts=B_VS_A | any_change)
    called = result.tables["differential"].query("significant").groupby("contrast")["id"].agg(set)
    assert called.to_dict() == {"b_vs_a": {"f3"}, "any": {"f0", "f3"}}
    assert any('does not apply to "any"' in message.text for message in result.messages)


def test_opposite_changes_mislead_neither_the_histogram_check_nor_the_gene_sets_nor_the_scores():
    matrix = shifted([-2] * 150 + [2] * 20 + [0] * 330)
    one, two = (prepare(matrix, **PLAIN, contrasts=B_VS_A, alternative=each) for each in ("greater", "two_sided"))
    assert "p_values" not in set(one.tables["warnings"]["check"])
    ranked = [
        listings(each.tables["differential"], each.steps["tested"], kind="differential", model=each.analysis.model)
        for each in (one, two)
    ]
    assert_allclose(*(listing.proteins["score"] for (listing,) in ranked))
    truth = pd.DataFrame(
        {"contrast": "b_vs_a", "id": matrix.features["feature"][:170], "effect": [-2] * 150 + [2] * 20}
    )
    fits = {"only": one.steps["fit"]}
    (scores,) = trial_scores(
        Trial(null=fits, planted=fits, truth=truth, masked_error={"only": 0}, replicate_df=6), one.analysis.thresholds
    )
    assert (scores["recall"], scores["average_precision"]) == pytest.approx((1, 1), abs=0.02)


def test_a_ratio_analysis_and_its_table_of_tests_are_one_sided():
    folder = "resources/example/labelled"
    keys = {"preset": "ting2009", "contrasts": {"c": {"numerator": "cold", "denominator": "warm"}}}
    result = prepare(f"{folder}/features.tsv.gz", samples=f"{folder}/samples.tsv", **keys, alternative="less")
    table, tests = result.tables["differential"], result.tables["tests"].set_index(["test", "correction"])
    assert set(np.sign(table.query("significant")["log2_fc"])) == {-1}
    assert tests.loc[("moderated_t", "none"), "below_alpha"] == (table["p_value"] <= 0.05).sum()


def test_the_methods_text_gives_the_direction():
    text = paragraph(alternative="less", min_log2_fc=1)
    assert "one-sided, for decreases only" in text
    assert "a log2 decrease of at least 1" in text
    assert "one-sided" not in paragraph(min_log2_fc=1)


def test_the_evaluation_and_the_plots_by_truth_follow_the_analysis(tmp_path):
    matrix = shifted([2, 2, -2] + [0] * 27)
    (truth := tmp_path / "truth.txt").write_text("f0\nf1\nf2\n")
    result = prepare(matrix, **PLAIN, contrasts=B_VS_A, alternative="greater", truth=str(truth))
    scores = result.tables["evaluation"]
    assert (set(scores["sided"]), scores["true_positives"].max()) == ({"up"}, 2)
    plots = {plot.name: plot.figure for plot in evaluation_plots(result.tables, result.settings)}
    means = np.column_stack([matrix.values[:, :4].mean(axis=1), matrix.values[:, 4:].mean(axis=1)])
    unchanged, changed = plots["truth_means_b_vs_a"].axes[0].lines[:2]
    assert_allclose(changed.get_xydata(), means[:3], rtol=1e-5)
    assert_allclose(unchanged.get_xydata(), means[3:], rtol=1e-5)
    assert plots["truth_volcano_b_vs_a"].legends[0].get_texts()[1].get_text() == "3 really changed (2 called)"
