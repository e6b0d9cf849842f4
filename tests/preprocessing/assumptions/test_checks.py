import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.preprocessing.normalization import normalize
from tests.helpers import ROOT, real_matrix, shared
from tests.preprocessing.assumptions.studies import as_tables, counts, enrichment, response, study

PULLDOWN, COUNTS, PANEL = "looks like a pull-down", "look like spectral counts", "targeted panel"


def warnings_in(holder):
    return " ".join(each.text for each in holder.messages if each.level == "warning")


def warned(*data, **keys):
    return warnings_in(pepweave.prepare(*data, **keys).steps["normalized"])


def checked(matrix, groups=("condition",)):
    return warnings_in(normalize(matrix, method="mode", comparing={"groups": groups, "of_conditions": True}))


def changes(*data, **keys):
    return pepweave.prepare(*data, **keys).tables["differential"].set_index("id")["log2_fc"]


@pytest.mark.parametrize("normalization", ["mode", "median", "quantile", "loess"])
def test_a_pulldown_is_known_by_its_values_alone(normalization):
    text = warned(*study(enrichment(), names=("x", "y"), limit=19), normalization=normalization)
    assert PULLDOWN in text and '`type: pulldown` and `control: "x"`' in text


def test_a_control_that_lacks_strong_preys_shows_a_pulldown_and_two_tissues_do_not():
    table, sheet = study(np.zeros(400))
    table.iloc[:150, 2:6] = np.nan
    assert 'of "bait" are never seen in "ctrl"' in warned(table, sheet)
    table.iloc[300:, 6:] = np.nan
    assert not warned(table, sheet)


def test_an_even_enrichment_is_told_from_loading_only_by_the_controls_name():
    assert PULLDOWN in warned(*study(np.ones(400), names=("IgG", "bait")))
    assert not warned(*study(np.ones(400)))
    assert not warned(*study(np.zeros(400), names=("IgG", "bait")))


@pytest.mark.parametrize("share", [0, 0.2, 0.5])
@pytest.mark.parametrize("loading", [0, -1, 2])
def test_a_group_that_is_only_measured_less_deeply_is_not_warned_of(share, loading):
    for seed in range(3):
        assert not checked(pepweave.read(*study(response(share), loading=loading, limit=20.5, seed=seed)).matrix)


def test_a_difference_that_the_median_makes_of_gaps_is_warned_of_and_mended_by_the_mode():
    table, sheet = study(np.zeros(400))
    table.iloc[:, 2:6] = table.iloc[:, 2:6].where(table.iloc[:, 2:6] > 2**21.5)
    assert "`normalization: mode`" in warned(table, sheet, normalization="median")
    assert not warned(table, sheet, normalization="mode")


def test_a_targeted_assay_is_warned_of_and_both_remedies_give_its_change():
    table, sheet = study([2, 2, 2, 0], noise=0.02)
    table["protein"] = ["target"] * 3 + ["standard"]
    assert PANEL in warnings_in(pepweave.prepare(table[:3], sheet))
    for remedy in ("none", {"method": "standards", "proteins": ["standard"]}):
        assert changes(table, sheet, normalization=remedy)["target"] == pytest.approx(2, abs=0.25)
        assert not warned(table, sheet, normalization=remedy)


def test_a_larger_panel_is_warned_of_only_if_its_bulk_moves():
    assert PANEL in warned(*study(np.ones(40)))
    assert not warned(*study(response(0.1, proteins=40)))


def test_counts_are_warned_of_whatever_the_normalization_and_their_depth_is_no_pulldown():
    for normalization in ("mode", "none"):
        text = warnings_in(pepweave.prepare(*counts(), normalization=normalization))
        assert COUNTS in text and "`statistics: counts`" in text and PULLDOWN not in text
    assert PULLDOWN in warned(*counts(preys=120))


def test_the_remedy_for_counts_ends_the_warning():
    assert COUNTS not in warnings_in(pepweave.prepare(*counts(), statistics="counts"))


def test_the_remedy_for_a_pulldown_ends_the_warning_and_keeps_the_enrichment():
    data, remedy = study(enrichment()), {"type": "pulldown", "control": "ctrl"}
    assert PULLDOWN not in warnings_in(pepweave.prepare(*data, **remedy))
    centred = warned(*data, **remedy, normalization="median")
    assert "relative to the bulk" in centred and PULLDOWN not in centred
    assert abs(changes(*data).median()) < 0.7 and changes(*data, **remedy).median() > 1.5
    assert COUNTS not in warnings_in(pepweave.prepare(*counts(preys=120), type="pulldown", control="ctl"))


def test_bridged_plexes_are_checked_and_keep_their_references_in_the_remedy():
    table, sheet = study(enrichment())
    plexes = np.tile(["a", "b"], 4)
    table = table.assign(pool_a=table["ctrl_1"] + table["bait_5"], pool_b=table["ctrl_2"] + table["bait_6"])
    pools = pd.DataFrame({"sample": ["pool_a", "pool_b"], "condition": "pool", "plex": ["a", "b"]})
    sheet = pd.concat([sheet.assign(plex=plexes), pools], ignore_index=True)
    assert "{method: reference_channel, centre: none}" in warned(table, sheet, normalization="reference_channel")
    remedy = {"method": "reference_channel", "centre": "none"}
    assert not warned(table, sheet, normalization=remedy)
    assert changes(table, sheet, normalization=remedy).median() > 1.5


@pytest.mark.parametrize("replicates", [1, 3])
def test_a_time_course_is_warned_of_when_most_proteins_drift(replicates):
    rng, times = np.random.default_rng(1), np.repeat(np.arange(9), replicates)
    level = rng.normal(22, 2, (200, 1)) + rng.normal(0, 0.2, (200, len(times)))
    for slopes, expected in ((enrichment(0.4, 200), True), (response(0.2, 200) / 8, False)):
        table, sheet = as_tables(2 ** (level + np.outer(slopes, times)), ["s"])
        sheet = sheet[["sample"]].assign(time=times, replicate=np.tile(np.arange(replicates), 9))
        text = warnings_in(pepweave.prepare(table, sheet, type="timecourse"))
        assert ("relative to the bulk" in text) is expected and "pulldown" not in text


def test_a_screen_and_a_cohort_are_checked_too():
    screen = {"type": "similarity", "references": ["P1"]}
    assert "relative to the bulk" in warnings_in(
        pepweave.prepare(*study(enrichment(proteins=120)), **screen, normalization="median")
    )
    assert not warned(*study(enrichment()), **screen)
    assert "`quantity`" in warned(*counts(), **screen)
    cohort = {"type": "metaprotein", "outcome": {"column": "condition", "positive": "bait"}}
    assert "relative to the bulk" in warned(*study(enrichment(), replicates=12), **cohort)
    assert not warned(*study(response(0.2), replicates=12), **cohort)


def test_the_first_condition_stays_the_baseline_and_the_run_says_if_another_is_named_like_one():
    result = pepweave.prepare(*study(response(0.1, 120), names=("drug", "DMSO")))
    assert set(result.tables["differential"]["contrast"]) == {"DMSO_vs_drug"}
    assert any('`{"numerator": "drug", "denominator": "DMSO"}`' in each.text for each in result.messages)
    for keys, names in (
        ({}, ("DMSO", "drug")),
        ({"contrasts": {"c": {"numerator": "drug", "denominator": "DMSO"}}}, ("drug", "DMSO")),
    ):
        messages = pepweave.prepare(*study(response(0.1, 120), names=names), **keys).messages
        assert not any("like a control" in each.text for each in messages)


@pytest.mark.parametrize(
    ("name", "column"),
    [("label_free", "condition"), ("time_course", "time"), ("cohort", "outcome"), ("second_cohort", "outcome")],
)
def test_the_examples_are_not_warned_of(name, column):
    folder = ROOT / "resources/example" / name
    assert not checked(pepweave.read(next(folder.glob("features.*")), folder / "samples.tsv").matrix, [column])


@pytest.mark.slow
def test_real_pulldowns_are_warned_of_without_their_names():
    folder = shared("data", "ap_unc13a")
    unc13a = pepweave.read(folder / "original.APMS.csv.gz", folder / "samples.tsv").matrix
    for matrix in (unc13a, real_matrix("ap_esr1_tmt"), real_matrix("ap_tip49_counts")):
        matrix.samples["condition"] = [f"g{code}" for code in matrix.group_codes(["condition"])]
        assert PULLDOWN in checked(matrix)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["berg_redox", "cptac6", "jumel_diann", "ptm_yeast_tmt", "tmt_plubell_irs"])
def test_real_spike_ins_and_plexes_are_not(name):
    assert not checked(real_matrix(name))
