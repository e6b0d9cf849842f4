"""A clone that is run beside another, installed copy of pepweave."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.helpers import ROOT
from tests.workflow.running import small_study


@pytest.fixture
def clone(tmp_path):
    """A copy of the workflow whose reader leaves a mark. The pepweave that these tests import is the other one."""
    for part in ("rules", "scripts", "envs", "resources"):
        shutil.copytree(ROOT / part, tmp_path / "clone" / part, ignore=shutil.ignore_patterns("example", "*.pyc"))
    with (tmp_path / "clone/scripts/pepweave/runtime/job.py").open("a") as file:
        file.write('\nif sys.argv[0].endswith(".step.py"):\n    Path("mark").touch()\n')
    small_study(tmp_path)
    return shutil.copy(ROOT / "Snakefile", tmp_path / "clone")


def read_step(snakefile, folder):
    command = [sys.executable, "-m", "snakemake", "--snakefile", snakefile, "--cores", "1", "--until", "read"]
    beside = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    return subprocess.run(command, cwd=folder, env=beside, text=True, capture_output=True)


def test_a_clones_jobs_run_its_own_code(clone, tmp_path):
    done = read_step(clone, tmp_path)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "mark").exists()


def test_a_clones_rules_refuse_the_library_of_another_copy(clone, tmp_path):
    (tmp_path / "Snakefile").write_text(f"import pepweave\n\ninclude: {str(clone)!r}\n")
    done = read_step("Snakefile", tmp_path)
    assert done.returncode == 1
    assert "has loaded another copy of pepweave" in done.stderr
