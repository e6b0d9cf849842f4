"""The profiles, the resources that jobs ask for, and a run on a real SLURM."""

import gzip
import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from pepweave.cli import snakemake_command
from pepweave.runtime import resources
from tests.helpers import ROOT, rule_texts
from tests.workflow.running import run, small_study, tables_in


def profile_used(name):
    command = snakemake_command(["--configfile", "study.yaml", "--profile", name])
    assert "--cores" not in command
    return command[command.index("--profile") + 1]


def test_a_packaged_profile_is_found_unless_the_user_has_their_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "home"))
    assert profile_used("slurm") == profile_used("profiles/slurm") == str(ROOT / "profiles/slurm")
    assert profile_used("elsewhere/slurm") == "elsewhere/slurm"
    assert profile_used("unknown") == "unknown"
    shutil.copytree(ROOT / "profiles/slurm", tmp_path / "profiles/slurm")
    assert profile_used("slurm") == profile_used("profiles/slurm") == "profiles/slurm"
    shutil.copytree(ROOT / "profiles/slurm", tmp_path / "home/snakemake/slurm")
    assert profile_used("slurm") == "slurm"


def test_every_rule_states_its_threads_and_resources():
    for name, rule in rule_texts().items():
        assert "**costs.needs(" in rule
        assert "threads: 1\n" in rule or name == "fit_metaproteins"


def test_requests_follow_the_expanded_input_and_double_on_a_retry(tmp_path):
    table, text, broken = tmp_path / "a.parquet", tmp_path / "a.tsv.gz", tmp_path / "broken.parquet"
    pd.DataFrame(np.zeros((50_000, 10))).rename(columns=str).to_parquet(table)
    text.write_bytes(gzip.compress(b"1\t2\n" * 1000))
    broken.write_bytes(b"no table")
    assert resources.size_of([table]) == (4, 50_000)
    assert resources.size_of([text]).mb > text.stat().st_size / 1e6
    assert resources.size_of([broken, tmp_path / "absent"]) == (8e-6, 0)
    for ask in resources.needs().values():
        assert ask(None, [], 1) < ask(None, [table], 1) == ask(None, [table], 2) / 2
    assert resources.needs(resources.all_pairs)["mem_mb"](None, [table], 1) > 8 * 50_000**2 / 2 / 1e6
    runtime = resources.needs(resources.sampler, lambda sweeps: {"chains": 2, "sweeps": sweeps})["runtime"]
    assert runtime(10_000, [table], 1) > 5 * runtime(1000, [table], 1)


RECORD_THREADS = """
import atexit, json, os, sys

@atexit.register
def record():
    if ".snakemake/scripts" in sys.argv[0]:
        import pyarrow, threadpoolctl
        pools = [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]
        with open(f"threads-{os.getpid()}.json", "w") as file:
            json.dump([pyarrow.cpu_count(), *pools], file)
"""


@pytest.mark.slow
def test_a_laptop_with_too_little_memory_still_runs_and_libraries_keep_to_one_thread(tmp_path, monkeypatch):
    small_study(tmp_path)
    (tmp_path / "sitecustomize.py").write_text(RECORD_THREADS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        monkeypatch.setenv(name, "2")
    run(tmp_path, "tables", "--profile", "laptop", "--resources", "mem_mb=100", cold=True)
    assert list(tmp_path.glob("results/*/differential.tsv"))
    assert {count for file in tmp_path.glob("threads-*.json") for count in json.loads(file.read_text())} == {1}


# `pepweave run`, but asking SLURM every second: the plugin waits 10 s longer each time, and has no option for that.
RUN_IMPATIENTLY = """
import sys, snakemake.cli, pepweave.cli, snakemake_executor_plugin_slurm as plugin

plugin.Executor.next_seconds_between_status_checks = property(lambda self: 1, lambda self, seconds: None)
snakemake.cli.main(pepweave.cli.snakemake_command(sys.argv[1:])[3:])
"""


needs_slurm = pytest.mark.skipif("PEPWEAVE_TEST_SLURM" not in os.environ, reason="needs the SLURM of .ci/with-slurm")


def run_on_slurm(folder, *arguments):
    """The state and the memory of each submission."""
    command = [sys.executable, "-c", RUN_IMPATIENTLY, "--profile", "profiles/slurm", *arguments]
    command += ["--slurm-no-account", "--slurm-status-command", "squeue"]
    done = subprocess.run(command, cwd=folder, text=True, capture_output=True, timeout=900)
    assert done.returncode == 0, done.stderr
    queue = subprocess.check_output(["squeue", "-h", "--states=all", "--sort=i", "--format=%T %m %Z"], text=True)
    return [line.split()[:2] for line in queue.splitlines() if line.endswith(str(folder))]


FAIL_ONCE = """
import os, sys

if sys.orig_argv[-1].endswith(".step.py") and not os.path.exists("failed"):
    open("failed", "w").close()
    os._exit(137)
"""


@pytest.mark.slow
@needs_slurm
def test_a_job_that_dies_on_slurm_is_submitted_again_with_twice_the_memory(tmp_path, monkeypatch):
    small_study(tmp_path)
    (tmp_path / "sitecustomize.py").write_text(FAIL_ONCE)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert run_on_slurm(tmp_path, "--until", "read") == [["FAILED", "1001M"], ["COMPLETED", "2002M"]]
    assert list(tmp_path.glob("results/steps/read/*.parquet"))


@pytest.mark.slow
@needs_slurm
def test_the_demo_gives_the_same_tables_on_slurm(tmp_path):
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    for folder in (local, cluster):
        for part in ("config", "resources/example/label_free"):
            shutil.copytree(ROOT / part, folder / part)
    submissions = run_on_slurm(cluster, "--retries", "0")
    run(local)
    assert "treatment/differential.tsv" in tables_in(local / "results")
    assert tables_in(cluster / "results") == tables_in(local / "results")
    assert (cluster / "results/report.html").exists()

    jobs, pages = list(cluster.glob("results/logs/**/*.log")), list(cluster.glob("results/samples/*/*/qc.html"))
    assert {state for state, _ in submissions} == {"COMPLETED"}
    assert len(submissions) == len(jobs) - len(pages) + 1 < len(jobs)
    assert "1000M" not in {memory for _, memory in submissions}  # what a job would ask for had it seen no input
