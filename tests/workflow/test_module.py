"""The workflow as a module of a user's own Snakefile."""

import re
import subprocess
import sys

import pytest

from tests.helpers import ROOT
from tests.workflow.running import small_study


@pytest.mark.slow
def test_the_snakefile_in_the_docs_reaches_the_tables_and_the_report(tmp_path):
    small_study(tmp_path)
    (tmp_path / "config/config.yaml").write_text("a_key_of_the_users_own_workflow: 1\n")
    snakefile, config = re.findall(r"```(?:python|yaml)\n(.*?)```", (ROOT / "docs/clusters.md").read_text(), re.DOTALL)
    (tmp_path / "Snakefile").write_text(snakefile)
    (tmp_path / "study.yaml").write_text(config)
    command = [sys.executable, "-m", "snakemake", "--cores", "2"]
    done = subprocess.run(command, cwd=tmp_path, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr
    table = (tmp_path / "proteomics/main/differential.tsv").read_text().splitlines()
    assert len(table) > 100
    assert (tmp_path / "first_rows.tsv").read_text().splitlines() == table[:10]
    assert (tmp_path / "proteomics/report.html").stat().st_size > 0
    assert not (tmp_path / "results").exists()
