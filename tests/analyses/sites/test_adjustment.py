"""`adjust_for` in a differential analysis."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pepweave
from pepweave.api.analysis import prepare
from pepweave.errors import InputError
from pepweave.models.adjustment.matching import match_proteins
from pepweave.models.corrections import adjust
from pepweave.simulate.sites import simulate_sites
from tests.benchmarks.site_accuracy import rates, renamed, scored, yeast
from tests.helpers import small_matrix

PLAIN = {"normalization": "none", "statistics": "student_t", "rollup": "mean"}
THREE = {"course": (0, 1, 0.5)}
ANY = {"contrasts": {"any": {"factor": "condition"}}}


def study(seed=0, **options):
    return simulate_sites(np.random.default_rng(seed), **{"proteins": 150} | options)


def told(result):
    return " ".join(result.tables["messages"]["text"])


def results(sites, proteome, **keys):
    return prepare(sites, adjust_for=proteome, **keys).tables["differential"].set_index("id")


def with_sheet(matrix, **columns):
    return replace(matrix, samples=matrix.samples.assign(**columns))


def test_shared_samples_give_the_t_test_of_the_differences_in_any_order_of_columns():
    made = study()
    table = results(made.sites, made.proteome.take_samples(np.arange(8)[::-1]), **PLAIN).loc[made.truth["id"]]
    own = made.sites.values - made.proteome.values[made.sites.features["protein"].str[1:].astype(int)]
    assert np.allclose(table["p_value"], stats.ttest_ind(own[:, 4:], own[:, :4], axis=1).pvalue)
    assert np.allclose(table["log2_fc"], table["site_log2_fc"] - table["protein_log2_fc"])
    assert set(table["adjustment"]) == {"paired"}


def test_separate_samples_add_the_variances_with_satterthwaites_df():
    made = study(shared=0)
    table = results(made.sites, made.proteome, **PLAIN)
    site = prepare(made.sites, level="feature", **PLAIN).tables["differential"].set_index("id").loc[table.index]
    protein = prepare(made.proteome, **PLAIN).tables["differential"].set_index("id").loc[table["protein"]]
    first, second = site["se"].to_numpy() ** 2, protein["se"].to_numpy() ** 2
    t = (site["log2_fc"].to_numpy() - protein["log2_fc"].to_numpy()) / np.sqrt(first + second)
    assert np.allclose(table["p_value"], 2 * stats.t.sf(abs(t), 6 * (first + second) ** 2 / (first**2 + second**2)))
    assert np.allclose(table["site_q_value"], site["q_value"])
    assert np.allclose(table["protein_q_value"], protein["q_value"])


@pytest.mark.parametrize("shared", [4, 0])
def test_sites_that_only_follow_their_proteins_are_not_called(shared):
    table = scored(study(proteins=3000, sites_per_protein=1.5, changing_sites=0, shared=shared))
    assert 0.04 <= (table["p_value"] < 0.05).mean() <= 0.06
    assert table["significant"].sum() <= 2 < 300 < (table["site_q_value"] <= 0.05).sum()


def test_planted_sites_are_found_and_pairing_finds_more():
    made = study(proteins=3000)
    paired, apart = rates(scored(made)), rates(scored(made, renamed(made.proteome)))
    other = rates(scored(study(proteins=3000, shared=0)))
    assert max(paired["false calls"], other["false calls"]) <= 0.06
    assert paired["power"] > apart["power"] + 0.2 > 0.6


@pytest.mark.parametrize("shared", [4, 3, 1, 0])
@pytest.mark.parametrize("keys", [ANY, {"design": "~ condition + (1 | subject)"}], ids=["F", "random"])
def test_any_design_and_overlap_holds_its_error_rate(keys, shared):
    made = study(proteins=300, shared=shared, subject_sd=0.3 * ("design" in keys), missing=0.1, **THREE)
    proteome = made.proteome.take_samples(np.arange(12)[::-1])  # so that its first level is another
    found = rates(scored(made, proteome, **keys))
    assert 0.01 < found["null"] < 0.08
    assert found["protein only"] < 0.1 < found["power"]


def test_a_proteins_gaps_do_not_bias_the_change():
    made = study(site_sd=1e-3, protein_sd=1e-3, biological_sd=1)
    values = made.proteome.values.copy()
    values[np.arange(150), values[:, :4].argmin(axis=1)] = np.nan
    table = scored(replace(made, proteome=made.proteome.with_values(values)), **PLAIN)
    error = table["log2_fc"] - table["site_effect"]
    lost = values[:, :4].argmax(axis=1)[table["protein"].str[1:].astype(int)]
    assert error.groupby(lost).std().max() < 0.01  # what is left is the samples' loading


def test_a_site_without_a_protein_keeps_its_test_and_is_corrected_with_the_rest():
    made = study(unmeasured=0.3)
    result = prepare(made.sites, adjust_for={"total": made.proteome})
    table = result.tables["differential"].set_index("id")
    own = prepare(made.sites, level="feature").tables["differential"].set_index("id")
    alone = table[~table["adjusted"]]
    assert set(alone["protein"]) == set(table["protein"]) - set(made.proteome.features["protein"]) != set()
    assert np.allclose(alone["p_value"], own.loc[alone.index, "p_value"])
    assert alone["protein_log2_fc"].isna().all()
    assert np.allclose(table["q_value"], adjust(table["p_value"].to_numpy(), "bh"))
    assert f"{len(alone)} of {len(table)} sites have no result in the proteome" in told(result)
    assert '8 of the 8 samples are also in "total"' in told(result)


@pytest.mark.parametrize("shared", [4, 0])
def test_absences_count_only_in_the_direction_that_they_show(shared):
    made = study(proteins=600, sites_per_protein=1, missing=0.2, changing_proteins=0, changing_sites=0, shared=shared)
    sites, proteins = made.sites.values.copy(), made.proteome.values.copy()
    sites[:4] = proteins[:4] = 25 + np.random.default_rng(1).normal(0, 0.1, (4, 8))
    sites[[0, 1, 3], 4:] = proteins[[1, 2], 4:] = np.nan
    proteins[3, :4] += 12
    table = results(
        made.sites.of(sites, made.sites.features, made.sites.samples),
        made.proteome.of(proteins, made.proteome.features, made.proteome.samples),
    )
    off, both, protein_off, explained = (table.loc[each] for each in made.truth["id"][:4])
    assert (off["is_bound"], off["ci_low"], off["p_value"] < 0.02) == (True, -np.inf, True)
    assert np.isnan(both["p_value"])
    assert "both absent" in both["note"]
    assert (protein_off["ci_high"], protein_off["log2_fc"] > 0) == (np.inf, True)
    assert (explained["log2_fc"] > 0, explained["p_value"]) == (True, 1)


@pytest.mark.parametrize(
    "keys",
    [
        {"alternative": "greater"},
        {"min_log2_fc": 0.3, "test_min_log2_fc": True},
        {"statistics": {"method": "moderated_t", "trend": True}, "block": "subject"},
        {"statistics": "fold_change", "min_log2_fc": 0.7},
        {"statistics": "moderated_t", "imputation": {"method": "normal", "draws": 3}},
        {"contrasts": {"slope": {"factor": "time"}}, "numeric": ["time"]},
        {"normalization": ["mode", "median"], "comparison_rounds": 2, "proteome": {"rollup": "median"}},
    ],
    ids=lambda keys: next(iter(keys)),
)
def test_other_settings_apply_to_the_adjusted_test(keys):
    made = study(peptides=3, missing=0.1)
    table = scored(made, **keys)
    calls = table[table["significant"] & table["adjusted"]]
    assert len(calls) >= 5
    assert (np.sign(calls["log2_fc"]) == np.sign(calls["site_effect"])).mean() > 0.75
    assert "alternative" not in keys or (calls["log2_fc"] > 0).all()


def test_proteins_are_matched_across_groupings_and_spellings():
    groups = ["P11111;P22222", "sp|P33333|X_HUMAN", "P44444", "P44444-2", "P55555-3", "P22222;P66666", "AKT1"]
    asked = {"P22222;P11111": 0, "P33333": 1, "P44444-2": 3, "tr|P44444|Y": 2, "P44444-9": 2, "P55555": 4}
    asked |= {"P66666;P33333": 5, "P99999;P33333": 1, "P31749": 6, "P77777": -1, "": -1}
    sites = pd.DataFrame({"feature": "x", "protein": list(asked), "gene": ""})
    sites.loc[sites["protein"] == "P31749", "gene"] = "AKT1"
    proteome = small_matrix(np.ones((7, 2)), proteins=groups)
    assert match_proteins(sites, proteome).tolist() == list(asked.values())
    unnamed = pd.DataFrame({"feature": ["P33333_S12"], "protein": ["P33333_S12"], "gene": ""})
    assert match_proteins(unnamed, proteome).tolist() == [1]
    with pytest.raises(InputError, match="no site's protein is in the proteome"):
        match_proteins(sites[-2:], proteome)


def test_unlike_sheets_are_told_of():
    made = study()
    result = prepare(
        with_sheet(made.sites, batch=list("abababab")), adjust_for=made.proteome, design="~ condition + batch"
    )
    assert 'has no column "batch"' in told(result)
    swapped = with_sheet(made.proteome, condition=made.proteome.samples["condition"][::-1].to_numpy())
    result = prepare(made.sites, adjust_for=swapped)
    assert "were not taken to be the same" in told(result)
    assert set(result.tables["differential"]["adjustment"]) == {"separate"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, 'cannot be analysed like the sites: no sample has "t2"'),
        (ANY, 'the proteome lacks "t2"'),
        ({"level": "protein"}, "Set `level: feature`"),
        ({"adjust_for": "proteins.tsv"}, "give the proteome with its sheet"),
        ({"adjust_for": None, "proteome": {"rollup": "sum"}}, "this needs `adjust_for`"),
        ({"proteome": {"rollup": ["sum", "mean"]}}, "one method here"),
        ({"statistics": "counts", "subset": {"condition": ["t0", "t1"]}}, "counts cannot be adjusted"),
        ({"preset": "berg2019", "subset": {"condition": ["t0", "t1"]}}, "a vote among imputations"),
    ],
)
def test_what_cannot_be_adjusted_is_refused(keys, words):
    made = study(proteins=20, **THREE)
    with pytest.raises(InputError, match=words):
        prepare(made.sites, **{"adjust_for": made.proteome.take_samples(np.arange(8))} | keys)


@pytest.mark.parametrize("keys", [{}, {"type": "timecourse"}], ids=["differential", "timecourse"])
def test_sites_that_are_rolled_up_unasked_draw_a_warning(keys):
    made = study(proteins=30, peptides=3, **THREE)
    assert "were rolled up to proteins" in told(prepare(made.sites, **keys))
    assert "were rolled up to proteins" not in told(prepare(made.sites, level="protein", **keys))
    assert "were rolled up to proteins" not in told(prepare(made.proteome, **keys))


@pytest.mark.slow
def test_it_is_drawn():
    made = study()
    figures = pepweave.analyze(made.sites, adjust_for=made.proteome).figures
    assert "site_vs_protein_treated_vs_control" in figures
    assert len(figures["sequence_treated_vs_control"].axes) == 4


@pytest.mark.slow
def test_yeast_sites_are_told_from_human_ones():
    calls = yeast(on_background=True)
    for contrast, least, most in (("c2_vs_c1", 106, 57), ("c3_vs_c2", 137, 41)):
        assert calls.loc[(contrast, "yeast"), "adjusted_calls"] >= least
        assert calls.loc[(contrast, "human"), "significant"] < most
