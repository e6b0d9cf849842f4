"""Kinase scores on a worked example, on planted truth and with no effect, and their way to the results."""

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from scipy.stats import norm, zscore

import pepweave
from pepweave.assessment.enrichment.residuals import Residuals
from pepweave.assessment.kinases.matching import Matches
from pepweave.assessment.kinases.scores import score_kinases
from pepweave.errors import InputError
from tests.benchmarks.kinases import areas, as_pairs, perturbations, share_by_chance
from tests.workflow.running import rules_run, run, write_config


def matches_of(sets, owners, rows=None, sites=None):
    count = np.arange(len(owners))
    places = {"row": count if rows is None else rows, "site": count if sites is None else sites, "owner": owners}
    return Matches(pd.DataFrame(places), as_pairs(sets))


def test_independent_sites_give_the_z_score_of_their_ranks():
    changes = np.r_[np.arange(19.0), 1000, np.nan]
    row = score_kinases(changes, matches_of([range(15, 21)], np.arange(21))).iloc[0]
    expected = zscore(norm.ppf(np.arange(1, 21) / 21))[15:].sum() / 5**0.5
    assert (row["score"], row["p_value"], row["n_sites"]) == pytest.approx((expected, 2 * norm.sf(expected), 5))


def test_forms_of_one_site_and_sites_of_one_peptide_count_once():
    changes, once = np.arange(20.0), np.arange(20)
    alone = score_kinases(changes, matches_of([[19]], once), min_sites=1)
    listed = np.r_[once, 19, 19]
    forms = score_kinases(changes[listed], matches_of([[19]], listed, sites=listed), min_sites=1)
    assert forms["score"][0] == pytest.approx(alone["score"][0])
    for values, rows in ((changes, listed), (changes[listed], None)):
        assert score_kinases(values, matches_of([[19, 20, 21]], listed, rows), min_sites=1)["score"][0] < 1.8


def test_proteins_that_move_as_a_whole_make_no_kinases():
    rng, owners = np.random.default_rng(1), np.repeat(np.arange(1000), 6)
    changes = rng.standard_t(3, 1000)[owners] + rng.normal(0, 0.7, 6000)
    sets = [np.flatnonzero(np.isin(owners, rng.choice(1000, 4))) for _ in range(1500)]
    assert 0.03 < (score_kinases(changes, matches_of(sets, owners))["p_value"] < 0.05).mean() < 0.07


@pytest.mark.parametrize("share", [0.1, 1])
def test_sites_that_vary_together_between_replicates_make_no_kinases(share):
    rng, design, count = np.random.default_rng(2), np.repeat(np.eye(2), 3, axis=0), int(300 / share)
    values = rng.normal(size=(count, 20, 6))
    values[:300] += rng.normal(0, 0.6, (300, 1, 6))
    values, changes = values.reshape(-1, 6), (values[..., 3:] - values[..., :3]).mean(axis=2).ravel()
    matches = matches_of(np.arange(20 * count).reshape(count, 20), np.arange(20 * count))
    called = [
        (score_kinases(changes, matches, strata)["p_value"] < 0.05).mean()
        for strata in ([Residuals.of(values, design)], [])
    ]
    assert called[0] < 0.07 < called[1]


def study(folder, sheet, effect):
    """600 sites, of which those of the enzymes UP and PPX follow `effect`, and those of DOWN go against it."""
    rng, proteins = np.random.default_rng(3), [f"P{10000 + row % 300}" for row in range(600)]
    sites = [f"S{10 + row}" for row in range(600)]
    values = rng.normal(22, 1, (600, 1)) + rng.normal(0, 0.3, (600, len(sheet)))
    values[:45] += np.outer(np.repeat([1, -1, 1], 15), effect)
    names = pd.DataFrame({"feature": list(map("{}_{}".format, proteins, sites)), "protein": proteins})
    enzymes = np.repeat(["UP", "DOWN", "<b>PPX", *map(str, range(37))], 15)
    mechanism = np.where(enzymes == "<b>PPX", "dephosphorylation", "phosphorylation")
    known = pd.DataFrame({"kinase": enzymes, "protein": proteins, "site": sites, "mechanism": mechanism})
    known.to_csv(folder / "enzymes.csv", index=False)
    return names.join(pd.DataFrame(2**values, columns=sheet["sample"]))


def analysed(folder, table, sheet, **keys):
    return pepweave.prepare(table, sheet, **{"level": "feature", "kinases": str(folder / "enzymes.csv"), **keys})


def calls(table):
    called = table[table["significant"]]
    return dict(zip(called["kinase"], np.sign(called["score"]), strict=True))


PLANTED = {"UP": 1, "DOWN": -1, "<b>PPX": -1}
SHEET = pd.DataFrame({"sample": list("abcdef"), "condition": np.repeat(["control", "treated"], 3)})
TREATED = np.repeat([0, 1], 3)


def test_planted_enzymes_are_found_with_their_signs(tmp_path):
    table = study(tmp_path, SHEET, TREATED)
    table.iloc[:5, 2:] = [2.0**19, 2.0**19, 2.0**19, 2**22.1, 2**22.3, 2**22.5]
    table.iloc[:, 2:] = table.iloc[:, 2:].where(table.iloc[:, 2:] > 2**20.5)  # those five are seen only when treated
    result = analysed(tmp_path, table, SHEET, alternative="greater")
    assert calls(result.tables["kinases"]) == PLANTED
    own = result.tables["kinase_sites"].query("kinase == 'UP'").merge(result.tables["differential"])
    assert own["is_bound"].sum() >= 5
    assert result.tables["kinases"].set_index("kinase").loc["UP", "n_sites"] == own["log2_fc"].count()
    assert any("by accession and position" in message.text for message in result.messages)


@pytest.mark.parametrize("groups", [[""], ["wt", "ko"]])
def test_a_time_course_scores_each_time_against_the_first(tmp_path, groups):
    rows = [
        (f"{group}s{time}{each}", time, f"{group}{each}", group)
        for group in groups
        for time in (0, 5, 30)
        for each in "abc"
    ]
    sheet = pd.DataFrame(rows, columns=["sample", "time", "replicate", "genotype"])
    table = study(tmp_path, sheet, (sheet["time"] == 30) & (sheet["genotype"] != "ko"))
    keys = {"group": "genotype"} if groups[0] else {}
    found = analysed(tmp_path, table, sheet, type="timecourse", **keys).tables["kinases"]
    assert found["contrast"].nunique() == 2 * len(groups)
    assert calls(found[found["contrast"] == f"{groups[0]}_30_vs_0".lstrip("_")]) == PLANTED
    assert found["significant"].sum() <= 4


def test_ratios_keep_their_sign_through_a_label_swap(tmp_path):
    sheet = pd.DataFrame(
        {"sample": list("abcd"), "light": ["control", "treated"] * 2, "heavy": ["treated", "control"] * 2}
    )
    light, heavy = study(tmp_path, sheet, [0, 1, 0, 1]), study(tmp_path, sheet, [1, 0, 1, 0])
    table = light.melt(["feature", "protein"], var_name="sample", value_name="light")
    table["heavy"] = heavy.melt(["feature", "protein"])["value"] * 2 ** np.random.default_rng(4).normal(0, 0.3, 2400)
    assert calls(analysed(tmp_path, table, sheet, type="ratio").tables["kinases"]) == PLANTED


def test_what_cannot_be_scored_is_refused_or_explained(tmp_path):
    table = study(tmp_path, SHEET, TREATED)
    with pytest.raises(InputError, match="Set `level: feature`"):
        analysed(tmp_path, table, SHEET, level="protein")
    with pytest.raises(InputError, match="Remove `kinases`"):
        analysed(tmp_path, table, SHEET, type="pulldown", control="control")
    with pytest.raises(InputError, match="needs a table of sites"):
        analysed(tmp_path, table.assign(feature=[f"PEP{row}K" for row in range(600)]), SHEET).tables["kinases"]
    (tmp_path / "enzymes.csv").write_text("kinase,protein,site\nK,Q99999,S1\n")
    result = analysed(tmp_path, table, SHEET)
    assert result.tables["kinases"].empty
    assert any(each.level == "warning" and each.text.startswith("Only 0 of 600") for each in result.messages)


@pytest.mark.slow
def test_known_perturbations_are_found_and_random_sets_are_not():
    changes, matches = perturbations()
    assert areas(changes, matches)["score"].mean() >= 0.83
    for whole_proteins in (False, True):
        assert share_by_chance(changes.iloc[:, ::8], matches, whole_proteins=whole_proteins) <= 0.07


@pytest.mark.slow
def test_kinases_reach_the_report_and_never_redo_the_fit(tmp_path):
    study(tmp_path, SHEET, TREATED).to_csv(tmp_path / "features.tsv", sep="\t", index=False)
    SHEET.to_csv(tmp_path / "samples.tsv", sep="\t", index=False)
    write_config(tmp_path, {"a": {"level": "feature", "kinases": "enzymes.csv"}})
    run(tmp_path, "results/report.html", "results/results.xlsx")
    assert '<th scope="row">&lt;b&gt;PPX (phosphatase)' in (tmp_path / "results/report.html").read_text("utf-8")
    assert "Kinase activity was scored" in (tmp_path / "results/methods.txt").read_text("utf-8")
    assert any("kinases" in name for name in load_workbook(tmp_path / "results/results.xlsx").sheetnames)
    assert (tmp_path / "results/a/figures/kinases_treated_vs_control.svg").exists()

    (tmp_path / "enzymes.csv").write_text("kinase,protein,site\nK,Q99999,S1\n")
    output = run(tmp_path, "results/report.html")
    assert "Warning (a): Only 0 of 600 sites" in output
    assert "score_kinases" in rules_run(output)
    assert not {"fit", "call"} & set(rules_run(output))
