"""Pull-downs from Python: a worked example, planted truth, no effect, and what a sheet may get wrong."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pepweave import prepare
from pepweave.analyses.pulldown.recovery import find_baits
from pepweave.errors import InputError
from pepweave.io.storage.files import write_tsv
from pepweave.output.publishing.record import run_record
from pepweave.simulate.pulldown import simulate_pulldown
from tests.helpers import small_matrix
from tests.output.publishing.paragraphs import paragraph


def simulated(seed=1, **options):
    return simulate_pulldown(np.random.default_rng(seed), **options)


def pulldown(matrix, **keys):
    return prepare(matrix, type="pulldown", **keys)


def with_truth(study, **keys):
    return pulldown(study.matrix, **keys).tables["interactors"].merge(study.truth.drop(columns="log2_fc"), how="left")


def told(result, level):
    return " ".join(result.tables["messages"].query("level == @level")["text"])


def with_sheet(matrix, **columns):
    return replace(matrix, samples=matrix.samples.assign(**columns))


def test_a_worked_example():
    noise = np.array([-0.1, 0, 0.1, 0.1, -0.1, 0])
    changes, scatter = np.array([1.2, 6, -5, 0.6, 0]), np.array([0.6, 4, 1, 1, 1])
    values = 20 + np.outer(changes, [0, 0, 0, 1, 1, 1]) + np.outer(scatter, noise)
    tables = pulldown(small_matrix(values, condition=["IgG"] * 3 + ["X"] * 3), statistics="student_t").tables
    table = tables["interactors"].set_index("id").sort_index()
    p_values = stats.ttest_ind(values[:, 3:], values[:, :3], axis=1, alternative="greater").pvalue
    assert table["p_value"].to_numpy() == pytest.approx(p_values)
    assert table["q_value"].to_numpy() == pytest.approx(stats.false_discovery_control(p_values))
    assert table["significant"].tolist() == [True, True, False, False, False]  # not the depleted, nor the slight
    assert table["score"].to_numpy() == pytest.approx((changes - 1) / (0.1 * scatter * np.sqrt(2 / 3)))
    assert table["rank"].tolist() == [2, 1, 5, 3, 4]  # the second is less sure than the first, and far more enriched
    assert tables["differential"]["contrast"].unique().tolist() == ["X_vs_IgG"]
    assert set(tables["differential"].query("significant")["id"]) == {"f0", "f1"}
    assert not table["with_every_bait"].any()


@pytest.mark.parametrize(
    ("options", "keys", "least"),
    [
        ({}, {}, 0.7),
        ({"lysate_sd": 1.5, "missing": 0}, {"block": "lysate"}, 0.9),
        ({"counts": True, "loading_sd": 0.7}, {}, 0.6),
        ({"counts": True, "replicates": 1, "control_replicates": 4}, {}, 0.45),
    ],
)
def test_planted_interactors_are_found(options, keys, least):
    study = simulated(**options)
    calls = with_truth(study, **keys).query("significant")
    assert calls["role"].notna().sum() >= least * len(study.truth)
    assert calls["role"].isna().mean() <= 0.08


def test_most_proteins_may_be_enriched():
    study = simulated(baits=["X"], preys=450, missing=0)
    table = with_truth(study)
    assert 'With "X", most of the proteins' in told(pulldown(study.matrix), "warning")
    assert table.query("role == 'prey'")["significant"].mean() > 0.95
    assert abs(table[table["role"].isna()]["log2_fc"].median()) < 0.4


@pytest.mark.parametrize("counts", [False, True])
def test_no_effect_gives_calls_in_few_studies_even_with_uneven_loading(counts):
    options = {"baits": ["X"], "proteins": 150, "effect": 0, "loading_sd": 0.7, "counts": counts}
    results = (pulldown(simulated(seed, **options).matrix) for seed in range(30))
    assert sum(each.tables["interactors"]["significant"].any() for each in results) <= stats.binom.ppf(0.95, 30, 0.05)


def test_the_baits_and_what_binds_their_tag_are_marked():
    table = with_truth(simulated(missing=0))
    assert table["is_bait"].equals(table["role"] == "bait")
    assert table["with_every_bait"].equals(table["role"] == "tag binder")
    assert all(rows["rank"].tolist() == list(range(1, 601)) for _, rows in table.groupby("bait"))


def test_an_interactor_must_beat_every_control():
    study = simulated(baits=["X", "tag"], missing=0)
    result = pulldown(study.matrix, control=["IgG", "tag"])
    assert set(result.tables["differential"]["contrast"]) == {"X_vs_IgG", "X_vs_tag"}
    table = result.tables["interactors"].merge(study.truth.drop(columns="log2_fc"), how="left")
    assert len(table) == 600 and table.query("role == 'prey'")["significant"].mean() > 0.85
    binders = table.query("role == 'tag binder'")
    assert (binders["control"] == "tag").all() and binders["significant"].sum() < 3


def test_counts_choose_their_model_whatever_the_normalization_and_the_methods_say_so(tmp_path):
    matrix = simulated(counts=True, baits=["X"]).matrix
    chosen, named = pulldown(matrix, normalization="median"), pulldown(matrix, statistics="counts")
    pd.testing.assert_frame_equal(chosen.tables["interactors"], named.tables["interactors"])
    assert "chose `statistics: counts`" in told(chosen, "info") and not told(chosen, "warning")
    for name in ("messages", "filtered"):
        write_tsv(chosen.tables[name], tmp_path / name)
    text = paragraph("pulldown", run_record({name: tmp_path / name for name in ("messages", "filtered")}))
    assert "negative binomial" in text and "Intensities" not in text and "joint" not in text
    assert "negative binomial" not in paragraph("pulldown")
    assert "chose" not in told(pulldown(matrix, statistics="moderated_t"), "info")


def test_a_bait_that_did_not_come_down_gets_a_warning():
    matrix = simulated(missing=0).matrix
    matrix.values[1] = matrix.values[-1]
    result = pulldown(matrix)
    assert result.tables["baits"]["status"].tolist() == ["recovered", "not recovered", "recovered"]
    assert 'not recovered in "BAIT2":' in told(result, "warning")
    assert 'named like the bait of "BAIT2"' in told(pulldown(matrix.take_features(np.arange(600) != 1)), "warning")


def test_the_sheet_can_name_a_bait_that_its_condition_does_not():
    matrix = simulated(baits=["X"], missing=0).matrix
    matrix = with_sheet(matrix, condition=["IgG"] * 3 + ["007"] * 3)
    unnamed = pulldown(matrix)
    assert 'could not be checked for "007"' in told(unnamed, "info") and not told(unnamed, "warning")
    assert "enrichment_plot_007" in unnamed.figures
    named = pulldown(with_sheet(matrix, bait=[""] * 3 + ["sim00001"] * 3)).tables["baits"]
    assert named[["status", "gene", "rank"]].to_numpy().tolist() == [["recovered", "X", 1]]
    assert "may not have been recovered" in told(pulldown(with_sheet(matrix, bait="TP53")), "warning")


@pytest.mark.parametrize(
    ("name", "proteins"),
    [
        ("tp53", {"sp|P04637|P53_HUMAN"}),
        ("P04637", {"sp|P04637|P53_HUMAN"}),
        ("GFP-TP53_wt", {"sp|P04637|P53_HUMAN"}),
        ("HLA-A_mut", {"P1;P2"}),
        ("MYC", {"P3"}),
        ("Myc-TP53", {"sp|P04637|P53_HUMAN"}),
        ("TP53;MYC", {"sp|P04637|P53_HUMAN", "P3"}),
        ("TP53_HLA-B", set()),
        ("TP5", set()),
    ],
)
def test_a_bait_is_found_by_its_name(name, proteins):
    genes = {"sp|P04637|P53_HUMAN": "TP53", "P1;P2": "HLA-A;HLA-B", "P3": "MYC", "P4": "GFP"}
    assert find_baits(pd.DataFrame(genes.items(), columns=["protein", "gene"]), {name: ""}) == {name: proteins}


@pytest.mark.parametrize(
    ("sheet", "keys", "words"),
    [
        ({"condition": "aabb"}, {}, 'Set `control` to one of "a", "b"'),
        ({"condition": ["IgG", "IgG", "b", "b"]}, {"control": "igg"}, 'The closest is "IgG"'),
        ({"condition": "aabb"}, {"control": ["a", "b"]}, "there is no bait"),
        ({"group": "aabb"}, {"control": "a"}, 'no column "condition"'),
        ({"condition": "aabb", "bait": "--xy"}, {"control": "a"}, "name several proteins"),
        ({"condition": "abcd"}, {"control": "a"}, "no replicates"),
        ({"condition": "aabb"}, {"control": "a", "imputation": {"method": "downshift", "draws": 5}}, "at most once"),
    ],
)
def test_what_cannot_be_analysed_is_refused(sheet, keys, words):
    with pytest.raises(InputError, match=words):
        pulldown(small_matrix(np.random.default_rng(1).normal(20, 1, (5, 4)), **sheet), **keys)


@pytest.mark.parametrize("keys", [{}, {"statistics": "fold_change"}, {"level": "feature"}])
def test_the_figures_show_each_bait_and_its_preys(keys):
    result = pulldown(simulated(baits=["A", "B"], proteins=100, preys=6, tag_binders=2, missing=0).matrix, **keys)
    assert {"dot_plot", "enrichment_plot_A", "enrichment_plot_B"} <= set(result.figures)
    names = [text.get_text() for text in result.figures["dot_plot"].axes[0].texts]
    assert len(names) == result.tables["interactors"].query("significant")["id"].nunique() + 2
    assert sum(name.endswith(" *") for name in names) >= 2


def test_a_gene_set_of_preys_is_enriched(tmp_path):
    study = simulated(baits=["X"], missing=0)
    background = sorted(set(study.matrix.features["protein"]) - set(study.truth["protein"]))[:25]
    sets = {"preys": study.truth["protein"], "background": background}
    (tmp_path / "sets.gmt").write_text("".join("\t".join([name, "", *each]) + "\n" for name, each in sets.items()))
    table = pulldown(study.matrix, gene_sets=tmp_path / "sets.gmt").tables["enrichment"]
    assert set(table.query("q_value < 0.01")["set"]) == {"preys"}
