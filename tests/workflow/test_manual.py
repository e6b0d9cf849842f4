"""The commands of the README and the tutorial, run as they are printed."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.slow
EXAMPLE = ROOT / "resources/example/label_free"


def shell_blocks(page):
    return re.findall(r"^```sh\n(.*?)^```$", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def run_in_one_shell(blocks, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = ["bash", "-euo", "pipefail", "-c", "\n".join(blocks)]
    done = subprocess.run(command, cwd=folder, env=os.environ | {"PATH": path}, text=True, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_readme_leads_from_an_export_to_a_report(tmp_path):
    shutil.copy(EXAMPLE / "features.tsv", tmp_path / "peptides.txt")
    (block,) = (block for block in shell_blocks("README.md") if "pepweave init" in block)
    run_in_one_shell([block], tmp_path)
    assert "treated_vs_control" in (tmp_path / "liver/results/report.html").read_text(encoding="utf-8")


def test_the_tutorial_reaches_the_conclusion_that_it_prints(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path / EXAMPLE.relative_to(ROOT))
    run_in_one_shell(shell_blocks("docs/tutorial.md"), tmp_path)
    page = " ".join((ROOT / "docs/tutorial.md").read_text(encoding="utf-8").split())
    results = tmp_path / "study/results"
    for name in ("report.html", "results.xlsx", "methods.txt", "provenance.json", "treatment/figures"):
        assert (results / name).exists()

    table = pd.read_csv(results / "treatment/differential.tsv", sep="\t")
    calls, top = table[table["significant"]], table.iloc[0]
    up, down = (calls["log2_fc"] > 0).sum(), (calls["log2_fc"] < 0).sum()
    assert f"{len(calls)} of {len(table)} proteins differ" in page
    assert f"{up} are higher after treatment and {down} lower" in page
    assert f"`{top['gene']}` has a `log2_fc` of {top['log2_fc']:.2f}" in page
    assert f"from {top['ci_low']:.2f} to {top['ci_high']:.2f}" in page

    changed = pd.read_csv(EXAMPLE / "truth.tsv", sep="\t", index_col="protein")["changed"]
    assert f"{changed[calls['id']].sum()} of the {len(calls)} calls are among the {changed.sum()} proteins" in page
    assert pd.read_csv(results / "treatment/qc/warnings.tsv", sep="\t").empty
    share = pd.read_csv(results / "treatment/qc/variance.tsv", sep="\t", index_col="factor")["share"]
    assert f"explain {share['batch']:.0%} of the variance and the conditions {share['condition']:.0%}" in page
