import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.io.storage.files import read_tsv
from pepweave.plan.config.loading import load_config
from pepweave.plan.starter.project import start_project
from pepweave.plan.starter.subjects import guess_subjects

TERM = 'design: "~ condition + (1 | subject)"'


def started(folder, table):
    table.to_csv(folder / "export.csv", index=False)
    start_project([str(folder / "export.csv")], folder, {})
    lines = [line.strip() for line in (folder / "config/config.yaml").read_text().splitlines() if TERM in line]
    return read_tsv(folder / "config/samples.tsv"), lines


def long_table(**runs):
    rows = pd.DataFrame(runs).merge(pd.DataFrame({"ProteinName": [f"P{at}" for at in range(40)]}), how="cross")
    intensity = 2 ** np.random.default_rng(1).normal(20, 1, len(rows))
    return rows.assign(PeptideSequence=rows["ProteinName"] + "K", PrecursorCharge=2, Intensity=intensity)


@pytest.mark.parametrize(
    ("names", "conditions"),
    [
        ("patient3_before patient3_after patient12_before patient12_after", "before after before after"),
        ("pre-P1 post-P1 pre-P2 post-P2", "pre post pre post"),
        ("donor_1_day0 donor_1_day7 donor_2_day0 donor_2_day7", "day0 day7 day0 day7"),
        ("wt_rat1_1 wt_rat1_2 wt_rat2_1 ko_rat3_1 ko_rat3_2 ko_rat4_1", "wt wt wt ko ko ko"),
        ("wt_mouse1 wt_mouse2 ko_mouse3 ko_mouse4", None),
        ("P3_rep1 P3_rep2 P7_rep1 P7_rep2", None),
        ("P3_wt_1 P3_ko_1 P7_wt_1 P7_ko_1", None),
        ("wt_rep1 wt_rep2 ko_rep1 ko_rep2", None),
    ],
)
def test_subjects_are_guessed_only_where_they_recur(names, conditions):
    found = guess_subjects(names.split())
    assert (found and found[1]) == (conditions and conditions.split())


def test_a_guess_from_names_is_a_commented_line(tmp_path):
    names = [f"patient{at}_{when}" for at in (1, 2, 3) for when in ("before", "after")]
    sheet, (line,) = started(tmp_path, pd.DataFrame({"feature": ["a"], "protein": "A"} | dict.fromkeys(names, 1e6)))
    assert line.startswith("#")
    assert sheet["condition"].tolist() == ["before", "after"] * 3 and sheet["subject"].nunique() == 3


@pytest.mark.parametrize(
    "runs",
    [
        {"Run": list("uvwxyz"), "Condition": list("aaabbb"), "BioReplicate": list("123123")},
        {
            **{"Run": list("uuuuuvvvvv"), "Mixture": list("1111122222"), "Channel": list("1234512345")},
            **{"Condition": [*"aabb", "Norm"] * 2, "BioReplicate": [*"1234", "Norm"] * 2},
        },
    ],
)
def test_subjects_that_the_export_states_are_in_a_design_that_runs(tmp_path, runs):
    _, (line,) = started(tmp_path, long_table(**runs))
    assert line.startswith(TERM)
    design = load_config(tmp_path / "config/config.yaml")["analyses"]["differential"]["design"]
    result = pepweave.prepare(tmp_path / "export.csv", tmp_path / "config/samples.tsv", design=design)
    assert result.tables["differential"]["p_value"].notna().all()


@pytest.mark.parametrize("replicates", ["123456", "111111", "112334"])
def test_replicates_that_tie_no_samples_give_no_term(tmp_path, replicates):
    sheet, lines = started(
        tmp_path, long_table(Run=list("uvwxyz"), Condition=list("aaabbb"), BioReplicate=list(replicates))
    )
    assert "subject" not in sheet and not lines


def test_spectronauts_replicate_numbers_are_no_subjects(tmp_path):
    runs = {"R.FileName": list("uvwxyz"), "R.Condition": list("aaabbb"), "R.Replicate": list("123123")}
    sheet, lines = started(tmp_path, pd.DataFrame(runs | {"PG.ProteinGroups": "A", "PG.Quantity": 1e6}))
    assert "subject" not in sheet and not lines
