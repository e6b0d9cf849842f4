import hashlib
import json
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from openpyxl import load_workbook

from pepweave.io.storage.files import read_tsv
from tests.helpers import ROOT
from tests.workflow.running import rules_run, run, small_study, tables_in, write_config


def test_a_config_of_two_paths_gives_every_result_and_reruns_only_what_changed(tmp_path):
    study = small_study(tmp_path)
    output = run(tmp_path)
    results = tmp_path / "results"
    assert "treated_vs_control" in output
    assert f"Report: {results / 'report.html'}" in output

    table = read_tsv(results / "differential/differential.tsv").merge(study.truth, on="protein", suffixes=("", "_true"))
    assert table.loc[table["changed"], "significant"].mean() > 0.7
    assert table.loc[~table["changed"], "significant"].sum() <= 3
    assert table.loc[table["significant"], "id"].iloc[0] in (results / "report.html").read_text()
    for sample in study.matrix.sample_names:
        assert len(read_tsv(results / "samples/study" / sample / "features.tsv"))
        assert sample in (results / "samples/study" / sample / "qc.html").read_text()
    page = (results / "report.html").read_text()
    assert "when they change 1.5-fold" in page and 'data-name="power"' in page
    assert "differential power" in load_workbook(results / "results.xlsx").sheetnames
    ledger = read_tsv(results / "differential/filtered.tsv")
    assert ledger["removed"].sum() + ledger["kept"].iloc[-1] == len(study.matrix.features)
    record = json.loads((results / "provenance.json").read_text())
    checksum = hashlib.sha256((tmp_path / "features.tsv").read_bytes()).hexdigest()
    assert record["inputs"]["features.tsv"]["sha256"] == checksum
    assert record["config"]["analyses"]["differential"]["alpha"] == 0.05
    assert all((results / path).is_file() for path in record["steps"]["differential"])

    assert rules_run(run(tmp_path, cold=True)) == []
    write_config(tmp_path, {"differential": {"alpha": 1e-4}})
    redone = {"all", "call", "figures", "methods", "provenance", "qc", "report", "settings", "summarize", "workbook"}
    assert set(rules_run(run(tmp_path))) == redone | {"h5ad"}
    assert read_tsv(results / "differential/differential.tsv")["significant"].sum() < table["significant"].sum()


def test_no_stale_result_survives_an_older_sheet_or_lost_records(tmp_path):
    small_study(tmp_path, {"a": {"statistics": ["linear", "welch_t"], "truth": "truth.tsv"}})
    sheet, result = tmp_path / "samples.tsv", tmp_path / "results/a/differential.tsv"
    (tmp_path / "older.tsv").write_text(sheet.read_text().replace("_3\tcontrol", "_3\ttreated"))
    run(tmp_path, "tables")
    (tmp_path / "older.tsv").replace(sheet)
    shutil.rmtree(tmp_path / ".snakemake")
    run(tmp_path, "tables")
    assert read_tsv(result)["n_numerator"].max() == 4

    shutil.rmtree(tmp_path / ".snakemake")
    assert read_tsv(result)["p_adjusted"].between(0.05, 0.9, inclusive="neither").any()
    write_config(tmp_path, {"a": {"statistics": "linear", "alpha": 0.9}})
    assert "fit" not in rules_run(run(tmp_path, "tables"))
    table = read_tsv(result)
    assert table["significant"].equals(table["p_adjusted"] <= 0.9)
    current = ["abundances", "differential", "filtered", "heatmap", "means", "messages", "power"]
    assert [name for name in tables_in(result.parent) if not name.startswith("qc/")] == [
        f"{name}.tsv" for name in current
    ]


@pytest.mark.slow
def test_gene_sets_and_a_truth_come_and_go_without_touching_the_main_tables(tmp_path):
    proteins = small_study(tmp_path, {"a": {}}).truth["protein"]
    (tmp_path / "sets.gmt").write_text("\t".join(["first", "some proteins", *proteins[:30]]) + "\n")
    run(tmp_path, "tables")
    before = tables_in(tmp_path / "results")
    write_config(tmp_path, {"a": {"gene_sets": "sets.gmt", "truth": "truth.tsv"}})
    assert rules_run(run(tmp_path, "tables")) == ["enrich", "evaluate", "provenance", "settings", "tables"]
    write_config(tmp_path, {"a": {}})
    assert rules_run(run(tmp_path, "tables")) == ["provenance", "settings", "tables"]
    assert tables_in(tmp_path / "results") == before


def test_a_seed_fixes_the_tables_on_any_number_of_cores(tmp_path):
    analyses = {
        "berg": {"preset": "berg2019", "truth": "truth.tsv"},
        "forest": {"imputation": {"method": "random_forest", "trees": 5}},
    }
    tables = []
    for cores in (1, 2):
        small_study(tmp_path / str(cores), analyses)
        run(tmp_path / str(cores), "tables", cores=cores, cold=cores == 1)
        tables.append(tables_in(tmp_path / str(cores) / "results"))
    assert {"berg/evaluation.tsv", "forest/differential.tsv"} <= set(tables[0])
    assert tables[0] == tables[1]
    assert not (tmp_path / "1/results/report.html").exists()

    write_config(tmp_path / "1", {"berg": analyses["berg"]}, seed=2)
    assert "read" not in rules_run(run(tmp_path / "1", "tables"))
    assert tables_in(tmp_path / "1/results")["berg/differential.tsv"] != tables[0]["berg/differential.tsv"]


def test_a_sample_that_is_not_in_the_data_gives_one_message_and_no_result(tmp_path):
    small_study(tmp_path)
    sheet = tmp_path / "samples.tsv"
    sheet.write_text(sheet.read_text().replace("treated_2", "treated_02"))
    output = run(tmp_path, succeeds=False)
    assert output.count('samples.tsv, line 6: sample "treated_02" is not in features.tsv') == 1
    assert '"treated_2"' in output
    assert "Traceback" not in output
    assert [path for path in (tmp_path / "results").rglob("*") if path.is_file() and path.suffix != ".log"] == []


def test_a_typing_error_is_refused_before_any_job(tmp_path):
    small_study(tmp_path, {"a": {"normalisation": "median"}})
    output = run(tmp_path, succeeds=False)
    assert 'config/config.yaml, line 7 (analyses.a.normalisation): unknown key "normalisation"' in output
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


def test_an_error_in_a_step_names_the_analysis(tmp_path):
    small_study(tmp_path, {"strict": {"filter": {"min_observations": 99}}})
    assert "Error: config/config.yaml, line 6 (analyses.strict): " in run(tmp_path, "tables", succeeds=False)


def test_awkward_names_stay_inside_the_results(tmp_path):
    folder = tmp_path / "mes données"
    small_study(folder, replicates=2)
    write_config(folder, {"a/b {c}": {}}, results="out put")
    names = {"control_1": "../../x", "control_2": "{wild}", "treated_1": "é 1", "treated_2": "$(x); 'y'"}
    pd.read_csv(folder / "features.tsv", sep="\t").rename(columns=names).to_csv(folder / "features.tsv", index=False)
    pd.read_csv(folder / "samples.tsv", sep="\t").replace(names).to_csv(folder / "samples.tsv", index=False)
    run(folder)
    assert len(list(tmp_path.rglob("qc.html"))) == len(list((folder / "out put/samples/study").glob("*/qc.html"))) == 4
    assert (folder / "out put/samples/study/é 1/qc.html").is_file()


def test_without_a_config_the_command_says_so(tmp_path):
    assert "there is no config/config.yaml here" in run(tmp_path, succeeds=False)


@pytest.mark.parametrize("example", sorted(path.name for path in (ROOT / "config/examples").glob("*.yaml")))
@pytest.mark.slow
def test_each_example_runs_in_a_clone_without_the_demo(example, tmp_path):
    (tmp_path / "resources").symlink_to(ROOT / "resources")
    (tmp_path / "config").symlink_to(ROOT / "config")
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c2", "--configfile"]
    plain = subprocess.run([*command, f"config/examples/{example}", "--dry-run"], cwd=tmp_path, capture_output=True)
    assert rules_run(run(tmp_path, "--configfile", f"config/examples/{example}")) == rules_run(plain.stdout.decode())
    assert (tmp_path / "results/report.html").is_file()
    assert not (tmp_path / "results/treatment").exists()


@pytest.mark.slow
def test_new_labels_redraw_the_figures_alone_and_an_unknown_one_is_reported(tmp_path):
    protein = small_study(tmp_path, {"a": {"labels": ["NOSUCH"]}}).truth["protein"].iloc[0]
    report = tmp_path / "results/report.html"
    assert 'Warning (a): `labels` has "NOSUCH"' in run(tmp_path, "results/report.html")
    assert "which no result is called" in report.read_text()
    write_config(tmp_path, {"a": {"labels": [protein]}})
    output = run(tmp_path, "results/report.html")
    assert set(rules_run(output)) <= {"figures", "methods", "report", "settings"}
    assert "which no result is called" not in output + report.read_text()
    gene = read_tsv(tmp_path / "results/a/differential.tsv").set_index("protein")["gene"][protein]
    assert f">{gene or protein}<" in (tmp_path / "results/a/figures/ma_treated_vs_control.svg").read_text()
