import subprocess
import sys

import pytest

FREE = "from pepweave.runtime.locks import free_stale_locks; free_stale_locks('results', ['main'])"
LOCKS = {
    "0.input.lock": "data.tsv\nresults/steps/read/study.parquet\n",
    "0.output.lock": "results/main/differential.tsv\n",
    "3.output.lock": "results/report.html\n",
}
OTHER_WORKFLOW = {"1.input.lock": "results/main/differential.tsv\n", "1.output.lock": "results/main_plot.png\n"}


def left_after_a_start(folder):
    for name, text in (LOCKS | OTHER_WORKFLOW).items():
        (folder / ".snakemake/locks" / name).write_text(text)
    subprocess.run([sys.executable, "-c", FREE], cwd=folder, check=True)
    return {path.name for path in (folder / ".snakemake/locks").iterdir()}


@pytest.fixture
def folder(tmp_path):
    """A folder in which a run on this machine has ended."""
    (tmp_path / ".snakemake/locks").mkdir(parents=True)
    subprocess.run([sys.executable, "-c", FREE], cwd=tmp_path, check=True)
    return tmp_path


def test_a_dead_runs_locks_go_and_another_workflows_stay(folder):
    assert left_after_a_start(folder) == set(OTHER_WORKFLOW)


def test_a_living_runs_locks_stay(folder):
    living = [sys.executable, "-c", f"{FREE}; print(flush=True); import sys; sys.stdin.read()"]
    with subprocess.Popen(living, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        assert left_after_a_start(folder) == {*LOCKS, *OTHER_WORKFLOW}


def test_another_machines_locks_stay(folder):
    (folder / ".snakemake/pepweave.running").write_text("another machine")
    assert left_after_a_start(folder) == {*LOCKS, *OTHER_WORKFLOW}
