"""Sites from a config: the example through the workflow, and what `init` writes."""

import shutil

import numpy as np
import pytest
import yaml

import pepweave
from pepweave.io.storage.files import read_tsv, write_tsv
from pepweave.plan.starter.project import start_project
from pepweave.simulate.examples import wide_table
from pepweave.simulate.sites import simulate_sites
from tests.helpers import ROOT
from tests.workflow.running import rules_run, run


def test_init_keeps_sites_as_sites(tmp_path):
    start_project([str(ROOT / "resources/example/sites/features.tsv.gz")], tmp_path, {})
    config = yaml.safe_load((tmp_path / "config/config.yaml").read_text())
    assert config["analyses"] == {"differential": {"level": "feature"}}


@pytest.mark.slow
def test_the_example_and_a_time_course_reach_the_report(tmp_path):
    config = yaml.safe_load((ROOT / "config/examples/sites.yaml").read_text())
    for name in ("sites", "proteome"):
        shutil.copytree(ROOT / "resources/example" / name, tmp_path / "resources/example" / name)
    course = simulate_sites(np.random.default_rng(0), proteins=60, course=(0, 1, 0.5), replicates=2, shared=0, effect=2)
    for name, matrix in {"early": course.sites, "total": course.proteome}.items():
        write_tsv(wide_table(matrix), tmp_path / f"{name}.tsv")
        write_tsv(matrix.samples, tmp_path / f"{name}_samples.tsv")
        config["datasets"][name] = {"path": f"{name}.tsv", "samples": f"{name}_samples.tsv"}
    config["analyses"]["proteins"] = {"dataset": "proteome"}
    config["analyses"]["course"] = {"type": "timecourse", "dataset": "early", "adjust_for": "total"}
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump(config))
    pages = [f"results/samples/{name}/control_s1/qc.html" for name in ("phospho", "proteome")]
    output = run(tmp_path, "results/report.html", "results/methods.txt", "results/results.xlsx", *pages)
    assert rules_run(output).count("fit") == 2  # the proteome's is shared with its own analysis

    results, data = tmp_path / "results", config["datasets"]
    sites, proteome = (
        pepweave.read(tmp_path / data[name]["path"], tmp_path / data[name]["samples"])
        for name in ("phospho", "proteome")
    )
    table, same = read_tsv(results / "sites/differential.tsv"), pepweave.prepare(sites, adjust_for=proteome)
    for column in ("q_value", "site_q_value", "protein_q_value"):
        assert np.allclose(table[column], same.tables["differential"][column], equal_nan=True, rtol=1e-4)
    page, methods = (results / "report.html").read_text(), (results / "methods.txt").read_text()
    assert "Site against protein" in page
    assert "Adjusted for protein" in page
    assert "site_vs_protein_time" in page
    assert "Demeulemeester et al. 2024" in methods
    assert "Kohler et al. 2023" in methods
