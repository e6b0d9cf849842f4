import pytest

from pepweave.models.design.controls import control_levels


@pytest.mark.parametrize(
    "name",
    [
        *("control", "CTRL", "Ctrl2", "ctl", "IgG", "igg", "rabbitIgG", "IgG1", "WT", "wild-type", "WildType", "Mock"),
        *("vehicle", "DMSO_24h", "untreated", "non-treated", "beads only", "Empty vector", "empty_vector", "EV", "GFP"),
        *("GFP-only", "siCtrl", "shControl", "HeLaControl", "neg. control", "no bait", "non-targeting", "p53_WT"),
    ],
)
def test_a_control_is_known_by_any_word_of_its_name(name):
    assert control_levels(["treated", name, "treated", ""]) == [name]


@pytest.mark.parametrize(
    "name",
    ["GFP-TP53", "uncontrolled", "WTAP", "growth", "positive control", "PosCtrl", "anti-IgG", "EV_plasma", "12", "_"],
)
def test_a_name_that_only_resembles_one_is_not(name):
    assert control_levels(["treated", name]) == []


@pytest.mark.parametrize(
    ("levels", "controls"),
    [
        (["UNC13A_WT", "Control"], ["Control"]),
        (["WT", "mutant", "IgG"], ["IgG"]),
        (["GFP-TP53", "GFP"], ["GFP"]),
        (["bait", "IgG", "beads"], ["IgG", "beads"]),
        (["KO_DMSO", "KO_drug", "WT_DMSO", "WT_drug"], ["WT_DMSO"]),
        (["HeLa_ctrl", "HeLa_EGF", "A549_ctrl"], ["HeLa_ctrl", "A549_ctrl"]),
        (["WT_young", "WT_old"], []),
        (["control"], []),
        ([], []),
    ],
)
def test_the_plainest_names_win_and_a_word_that_all_share_says_nothing(levels, controls):
    assert control_levels(levels) == controls
