from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from pepweave.cli import main
from pepweave.errors import InputError
from pepweave.io.sheets.dataset import read_dataset
from pepweave.io.storage.files import read_tsv
from pepweave.plan.config.loading import load_config
from pepweave.plan.starter.guessing import guess_conditions
from pepweave.plan.starter.project import start_project
from pepweave.plan.starter.sheet import draft_sheet
from tests.helpers import ROOT, SHARED, real_matrix, shared
from tests.workflow.running import run

EXAMPLE = str(ROOT / "resources/example/label_free/features.tsv")
NOT_EXPORTS = ("README.md", "SOURCES.tsv", "annotation_tmt.txt", "maxquant.mzTab")


def read_as_configured(folder, monkeypatch):
    monkeypatch.chdir(folder)
    dataset = load_config("config/config.yaml")["datasets"]["study"]
    return read_dataset(**dataset | {"path": [dataset["path"]]})


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("a1 a2 b1 b2", "a a b b"),
        ("WT_rep1 WT_rep2 KO_rep1 KO_rep2", "WT WT KO KO"),
        ("ko_A_1 ko_A_2 ko_AB_1 ko_AB_2", "ko_A ko_A ko_AB ko_AB"),
        ("0.5uM-A 0.5uM-B 10uM-A 10uM-B", "0.5uM 0.5uM 10uM 10uM"),
        ("01_ctrl 02_drug 03_ctrl 04_drug", "ctrl drug ctrl drug"),
        ("run_007 run_009 run_011 run_012", None),
        ("only", None),
    ],
)
def test_conditions_are_guessed_only_where_names_fall_into_groups(names, expected):
    assert guess_conditions(names.split()) == (expected and expected.split())


def test_init_says_what_it_found_and_that_it_guessed_and_overwrites_nothing(tmp_path, capsys):
    main(["init", EXAMPLE, str(tmp_path), "--set", "contaminants=keep"])
    screen = capsys.readouterr().out
    assert "wide" in screen and "guesses" in screen
    assert "guesses" in (tmp_path / "config/config.yaml").read_text()
    assert load_config(tmp_path / "config/config.yaml")["datasets"]["study"]["contaminants"] == "keep"
    sheet = read_tsv(tmp_path / "config/samples.tsv")
    assert sheet["condition"].tolist() == ["control"] * 4 + ["treated"] * 4
    with pytest.raises(InputError, match="exists already"):
        start_project([EXAMPLE], tmp_path, {})


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        str(path.relative_to(SHARED / "formats"))
        for path in sorted(SHARED.glob("formats/*/*"))
        if path.name not in NOT_EXPORTS and path.parent.name != "sdrf"
    ],
)
def test_the_sheet_written_for_a_real_export_joins_all_its_columns(name, tmp_path, monkeypatch):
    told = start_project([str(shared("formats", name))], tmp_path, {})
    matrix = read_as_configured(tmp_path, monkeypatch)
    assert matrix.observed.any()
    leaves_out = any("sheet leaves out" in each.text for each in matrix.messages)
    assert leaves_out == any("have one label only" in line for line in told)


@pytest.mark.slow
@pytest.mark.parametrize("study", ["ionstar", "lfqbench_dia"])
def test_an_original_export_goes_to_a_report_with_only_the_sheet_edited(study, tmp_path, monkeypatch):
    main(["init", str(next(shared("data", study).glob("original.*"))), str(tmp_path)])
    clean = real_matrix(study)
    known = clean.samples.set_index("run" if "run" in clean.samples else "sample", drop=False)
    sheet = read_tsv(tmp_path / "config/samples.tsv")
    sheet[["sample", "condition"]] = known.loc[sheet["run"], ["sample", "condition"]].to_numpy()
    sheet.to_csv(tmp_path / "config/samples.tsv", sep="\t", index=False)
    run(tmp_path)
    assert (tmp_path / "results/report.html").is_file()

    ours, theirs = (
        pd.DataFrame(each.values, each.features["feature"], each.sample_names)
        for each in (read_as_configured(tmp_path, monkeypatch), clean)
    )
    both = theirs.index.intersection(ours.index)
    assert len(both) > 0.99 * len(theirs)
    np.testing.assert_allclose(ours.loc[both, theirs.columns], theirs.loc[both], atol=1e-8)


def test_conditions_that_name_one_sample_each_are_taken_as_names():
    names = ["wt_S01", "wt_S02", "ko_S03", "ko_S04"]
    columns = pd.DataFrame({"run": "F1", "channel": ["126", "127", "128", "129"], "condition": names})
    draft = draft_sheet([SimpleNamespace(columns=columns)], ["e.txt"])
    assert draft.rows["sample"].tolist() == names
    assert draft.rows["condition"].tolist() == ["wt", "wt", "ko", "ko"]
    assert "guesses" in draft.advice[0]


def test_slips_on_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "e.csv").write_text("feature,protein,a,b\nf,P1,100,200\n")
    for arguments, message in [
        (["e.csv", "e.csv"], "Name the study's folder last"),
        (["e.csv", "e.csv", "study"], "named twice"),
        (["e.csv", "study", "--set", "path=x"], "sets `path`"),
    ]:
        with pytest.raises(SystemExit, match=message):
            main(["init", *arguments])
    main(["init", "e.csv", "study", "--set", "Scale=linear"])
    assert 'scale: "linear"' in (tmp_path / "study/config/config.yaml").read_text()
