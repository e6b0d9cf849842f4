"""A run removes or replaces only what pepweave wrote, and leaves nothing outdated that could pass for current."""

import json
import os
import shutil
import time
import zipfile

import pytest

from pepweave.io.storage.files import read_tsv
from tests.workflow.running import rules_run, run, small_study, write_config

REVERSED = {"contrasts": {"treated_vs_control": {"numerator": "control", "denominator": "treated"}}}


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and ".snakemake" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in found}


def changes(folder, analysis="main"):
    return read_tsv(folder / f"results/{analysis}/differential.tsv").set_index("id")["log2_fc"].dropna().sort_index()


def write(path, text="mine"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.fixture(scope="module")
def whole_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    small_study(folder, {"main": {"truth": "truth.tsv"}}, proteins=60)
    write(folder / "results/main/figures/pca.svg")
    run(folder)
    return folder


@pytest.fixture
def study(whole_run, tmp_path):
    """A copy of a finished study, without Snakemake's records."""
    return shutil.copytree(whole_run, tmp_path / "study", ignore=shutil.ignore_patterns(".snakemake"))


pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("ownership")]


def test_a_users_figure_keeps_its_name_and_ours_takes_another(study):
    assert (study / "results/main/figures/pca.svg").read_text() == "mine"
    index = json.loads((study / "results/main/figures/index.json").read_text())
    assert "pca~2.svg" in [each["file"] for each in index]
    assert rules_run(run(study)) == []
    run(study, "--report", "bundle.zip")
    listed = zipfile.ZipFile(study / "bundle.zip").namelist()
    assert any(name.endswith("/pca~2.svg") for name in listed)
    assert not any(name.endswith("/pca.svg") for name in listed)


def test_a_copied_study_follows_a_reversed_contrast_and_keeps_no_outdated_report(study):
    before, mine = changes(study), [write(study / "results/main" / name) for name in ("figures/a.png", "runs.tsv")]
    edited = write(study / "results/main/figures/cv.svg")
    for path in study.glob("results/main/*.tsv"):  # as from a machine whose clock is ahead
        os.utime(path, (time.time() + 3600,) * 2)
    write_config(study, {"main": REVERSED})
    everything = files_in(study)
    assert "call" in rules_run(run(study, "--dry-run"))
    assert files_in(study) == everything
    run(study, "tables")
    assert changes(study).to_numpy() == pytest.approx(-before.to_numpy(), abs=1e-6)
    assert [path.read_text() for path in (*mine, edited)] == ["mine"] * 3
    assert {path.name for path in study.glob("results/main/figures/*")} == {"a.png", "pca.svg", "cv.svg"}
    assert not [
        name for name in ("report.html", "results.xlsx", "main/evaluation.tsv") if (study / "results" / name).exists()
    ]


def test_a_renamed_analysis_stays_and_is_named_and_a_removed_samples_page_goes(study):
    sheet, old = study / "samples.tsv", files_in(study / "results/main")
    sheet.write_text("".join(sheet.read_text().splitlines(keepends=True)[:-1]))
    write_config(study, {"new": {}})
    for target in ("tables", "tables"):  # the second has nothing to do
        assert run(study, target).count('Earlier results: "results/main".') == 1
    assert files_in(study / "results/main") == old
    assert not (study / "results/samples/study/treated_3").exists()
    shutil.rmtree(study / "results/main")
    assert "Earlier results" not in run(study, "tables")


def test_input_that_cannot_be_read_clears_nothing_away(study):
    sheet, before = study / "samples.tsv", files_in(study / "results/main")
    sheet.write_text(sheet.read_text().replace("treated_2", "treated_02"))
    run(study, succeeds=False)
    assert files_in(study / "results/main") == before
    assert (study / "results/report.html").exists()


def test_a_deleted_figure_is_drawn_again_when_its_folder_is_the_target(study):
    (study / "results/main/figures/cv.png").unlink()
    assert "figures" in rules_run(run(study, "results/main/figures"))
    assert (study / "results/main/figures/cv.png").exists()


def test_a_result_that_the_user_has_changed_is_not_replaced(study):
    with (study / "results/main/differential.tsv").open("a") as table:
        table.write("my notes\n")
    before = files_in(study)
    assert '"results/main/differential.tsv" changed after pepweave wrote it' in run(study, "--forceall", succeeds=False)
    assert files_in(study) == before


def test_a_current_result_may_be_an_input_but_not_one_that_is_to_be_replaced(study):
    chained = {"main": {"truth": "truth.tsv"}, "other": {"truth": "results/main/abundances.tsv"}}
    write_config(study, chained)
    assert "evaluate" in rules_run(run(study, "tables", "--dry-run"))
    write_config(study, chained | {"main": {"normalization": "median"}})
    assert "results/main/abundances.tsv: this is an input" in run(study, "tables", succeeds=False)


def test_a_folder_without_receipts_is_taken_up_except_for_the_users_files(study):
    """The first release kept none."""
    shutil.rmtree(study / "results/.pepweave")
    shutil.rmtree(study / "results/steps")
    before, mine = changes(study), [write(study / "results/main" / name) for name in ("scores.tsv", "model.parquet")]
    write_config(study, {"main": REVERSED})
    run(study, "tables")
    assert changes(study).to_numpy() == pytest.approx(-before.to_numpy(), abs=1e-6)
    assert [path.read_text() for path in mine] == ["mine"] * 2
    assert [path.name for path in study.glob("results/main/figures/*")] == ["pca.svg"]
    assert not (study / "results/main/evaluation.tsv").exists()
    assert not (study / "results/report.html").exists()


def test_two_studies_that_share_a_folder_each_get_their_own_numbers(study):
    other, before = study.parent / "other", changes(study)
    small_study(other, proteins=60, effect=1)
    write_config(other, {"main": {}}, results="../study/results")
    run(other, "../study/results/main/differential.tsv")
    assert not changes(study).equals(before)
    run(study, "tables")
    assert changes(study).equals(before)


@pytest.mark.parametrize(
    "name", ["methods.txt", "main/qc/sheet.tsv", "main/figures/index.json", "logs/qc/main.log", "main"]
)
def test_a_file_that_is_not_ours_is_named_before_any_job(name, tmp_path):
    small_study(tmp_path)
    write_config(tmp_path, {"main": {}}, results=".")
    write(tmp_path / name)
    before = files_in(tmp_path)
    assert f'Error: pepweave did not write "{name}"' in run(tmp_path, succeeds=False)
    assert files_in(tmp_path) == before


def test_an_input_in_the_place_of_a_result_is_named_however_its_path_is_spelled(tmp_path):
    small_study(tmp_path)
    write(tmp_path / "liver/abundances.tsv", (tmp_path / "features.tsv").read_text())
    (tmp_path / "link").symlink_to("liver")
    write_config(
        tmp_path, {"liver": {}}, results=".", datasets={"d": {"path": "link/abundances.tsv", "samples": "samples.tsv"}}
    )
    before = files_in(tmp_path)
    assert "Error: link/abundances.tsv: this is an input" in run(tmp_path, succeeds=False)
    assert files_in(tmp_path) == before


def test_paths_with_braces_are_read_and_followed_and_tables_warn_of_a_swap(tmp_path):
    folder = tmp_path / "study{x}"
    small_study(folder, replicates=4, proteins=300, changed=0.3)
    for name in ("features", "samples", "truth"):
        (folder / f"{name}.tsv").rename(folder / f"{name}{{step}}.tsv")
    datasets = {"d": {"path": "features{step}.tsv", "samples": "samples{step}.tsv"}}
    write_config(folder, {"main": {"truth": "truth{step}.tsv"}}, datasets=datasets)
    assert "swapped" not in run(folder, "tables")
    data = folder / "features{step}.tsv"
    data.write_text(
        data.read_text().replace("control_2", "@").replace("treated_2", "control_2").replace("@", "treated_2")
    )
    assert 'Warning (main): "control_2" is listed as "control" but resembles "treated"' in run(folder, "tables")
    write_config(folder, datasets=datasets, results="out{x}")
    assert 'Snakemake cannot write to "out{x}"' in run(folder, succeeds=False)
    write_config(folder, datasets=datasets)
    assert "Rename the folder." in run(folder.rename(tmp_path / "study{1}"), succeeds=False)
