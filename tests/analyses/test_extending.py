"""Changes that a contributor makes, in a copy of the clone."""

import json
import os
import shutil
import subprocess
import sys

import openpyxl
import pytest
import yaml

from pepweave.analyses import type_folders
from pepweave.io.storage.files import read_tsv
from tests.helpers import ROOT
from tests.workflow.running import small_study

STAMPS = """
import json, sys
from pepweave.runtime.console import layout_or_exit
layout = layout_or_exit(json.load(sys.stdin), [])
steps = {step.key: "" for step in layout.steps.values()}
print(json.dumps(steps | {key: job.stamp for key, job in layout.jobs.items()}))
"""


@pytest.fixture
def clone(tmp_path):
    for part in ("rules", "scripts", "envs", "resources", "profiles"):
        shutil.copytree(ROOT / part, tmp_path / "clone" / part, ignore=shutil.ignore_patterns("example"))
    shutil.copy(ROOT / "Snakefile", tmp_path / "clone")
    return tmp_path / "clone"


def python_of(clone, *arguments, **options):
    environment = os.environ | {"PYTHONPATH": str(clone / "scripts")}
    done = subprocess.run([sys.executable, *arguments], env=environment, text=True, capture_output=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
def test_one_folder_and_one_line_add_an_analysis(clone, tmp_path):
    shutil.copytree(ROOT / "tests/analyses/toy", clone / "scripts/pepweave/analyses/toy")
    table = clone / "scripts/pepweave/analyses/__init__.py"
    table.write_text(table.read_text().replace("\n}\n", '\n    "toy": "pepweave.analyses.toy.record:TOY",\n}\n', 1))
    study = small_study(tmp_path, {"wide": {"type": "toy", "least_sd": 0.9}}, replicates=2, missing=0)
    python_of(clone, "-m", "pepweave", "run", "--cores", "2", cwd=tmp_path)

    spread = read_tsv(tmp_path / "results/wide/spread.tsv")
    changed = study.truth.set_index("protein")["changed"]
    assert changed[spread.loc[spread["hit"], "protein"]].mean() > 0.7
    page = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    for text in (
        "Spread analysis of 4 samples",
        f"{spread['hit'].sum()} rows are variable.",
        "How much the rows vary.",
    ):
        assert text in page
    assert "at least 0.9 counted as variable" in (tmp_path / "results/methods.txt").read_text(encoding="utf-8")
    assert "wide spread" in openpyxl.load_workbook(tmp_path / "results/results.xlsx").sheetnames
    call = "import pepweave; print(pepweave.analyze('features.tsv', samples='samples.tsv', type='toy', least_sd=0.9)"
    assert int(python_of(clone, "-c", f"{call}.tables['spread']['hit'].sum())", cwd=tmp_path)) == spread["hit"].sum()


def one_of_each_type():
    config = {"datasets": {}, "analyses": {}}
    for path in (ROOT / "config/examples").glob("*.yaml"):
        example = yaml.safe_load(path.read_text(encoding="utf-8"))
        analysis = next(iter(example["analyses"].values()))
        if "adjust_for" in analysis:  # a second example of its type
            continue
        analysis |= {"dataset": path.stem} | ({"validation": []} if "validation" in analysis else {})
        config["datasets"][path.stem] = next(iter(example["datasets"].values()))
        config["analyses"][path.stem] = analysis
    return config


def test_an_edit_to_a_types_figures_reruns_only_those_and_the_report(clone):
    """A job runs again exactly when its stamp changes, and a step when its name does."""
    analyses = {"differential": "berg2019", "ratio": "ting2009", "timecourse": "du2008"}
    analyses |= {"similarity": "kirchner2010", "metaprotein": "lucas2012", "pulldown": "pulldown"}

    def stamps():
        return json.loads(python_of(clone, "-c", STAMPS, input=json.dumps(one_of_each_type()), cwd=ROOT))

    before = stamps()
    for folder in type_folders():
        own = clone / folder.relative_to(ROOT)
        for path in [*own.glob("figures.py"), *own.glob("figures/*.py")]:
            path.write_text(path.read_text(encoding="utf-8") + "# edited\n", encoding="utf-8")
        after = stamps()
        assert {key for key in after if after[key] != before.get(key)} == {f"figures/{analyses[folder.name]}", "report"}
        before = after
