"""Killed runs, full disks and failing analyses, and repeating a run."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import yaml

from pepweave.plan.config.schema import presets
from tests.helpers import ROOT
from tests.workflow import warm
from tests.workflow.running import run, small_study, tables_in, write_config

pytestmark = pytest.mark.slow
COMMAND = [sys.executable, "-m", "pepweave", "run", "tables", "--cores", "2"]


def undisturbed(tmp_path):
    """The tables of a whole run and its seconds. The same study waits in `disturbed`."""
    small_study(tmp_path / "whole")
    shutil.copytree(tmp_path / "whole", tmp_path / "disturbed")
    run(tmp_path / "whole", "--dry-run")  # so that the time is without the start of the tests' server
    start = time.monotonic()
    run(tmp_path / "whole", "tables")
    return tables_in(tmp_path / "whole"), time.monotonic() - start


def started(folder):
    with (folder / "said.txt").open("w") as said:
        return warm.start(COMMAND[3:], folder, said)


def test_a_run_killed_with_only_tables_left_to_write_carries_on(tmp_path):
    small_study(tmp_path)
    run(tmp_path, "tables")
    expected = tables_in(tmp_path)
    (tmp_path / "results/differential/differential.tsv").unlink()
    with started(tmp_path) as process:
        while "rule call:" not in (tmp_path / "said.txt").read_text() and process.wait(0.002) is None:
            pass
        os.killpg(process.pid, signal.SIGKILL)
    assert "steps" not in (tmp_path / ".snakemake/locks/0.output.lock").read_text()
    run(tmp_path, "tables")
    assert tables_in(tmp_path) == expected


def test_twenty_kills_leave_no_partial_table_and_change_no_result(tmp_path):
    (expected, seconds), folder = undisturbed(tmp_path), tmp_path / "disturbed"
    rng, kills = np.random.default_rng(0), 0
    while kills < 20:
        with started(folder) as process:
            code = process.wait(rng.uniform(0.05, 0.6) * seconds)
            assert not code, (folder / "said.txt").read_text()
            if finished := code == 0:
                assert tables_in(folder) == expected
                shutil.rmtree(folder / "results")
            else:
                os.killpg(process.pid, signal.SIGKILL)
        kills += not finished
        assert tables_in(folder).items() <= expected.items()
    run(folder, "tables")
    assert tables_in(folder) == expected


def test_a_write_that_finds_no_space_loses_nothing(tmp_path):
    expected, folder = undisturbed(tmp_path)[0], tmp_path / "disturbed"
    small_study(folder, proteins=2000)  # its stored matrix is larger than the limit
    inputs = tables_in(folder)
    limit = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))}
    done = subprocess.run(COMMAND, cwd=folder, capture_output=True, text=True, **limit)
    assert done.returncode != 0
    assert "Mend that and run again" in done.stderr
    assert tables_in(folder) == inputs
    assert not list(folder.glob("results/steps/**/*.parquet*"))
    small_study(folder)
    run(folder, "tables")
    assert tables_in(folder) == expected


def test_with_keep_going_the_other_analyses_finish(tmp_path):
    small_study(tmp_path, {"strict": {"filter": {"min_observations": 99}}, "fine": {}})
    assert "(analyses.strict)" in run(tmp_path, "tables", "--keep-going", succeeds=False)
    assert (tmp_path / "results/fine/differential.tsv").is_file()
    assert not list(tmp_path.glob("results/strict/*.tsv"))


def test_the_provenance_repeats_a_run_and_notices_another_input(tmp_path):
    small_study(tmp_path)
    write_config(tmp_path, {"007": {"imputation": "downshift", "alpha": 1e-5}}, seed=5)
    run(tmp_path, "tables")
    shutil.rmtree(tmp_path / "config")
    record = ["--configfile", "results/provenance.json", "--config", "results=again"]
    assert "recorded run" not in run(tmp_path, "tables", *record)
    again, first = (tables_in(tmp_path / name) for name in ("again", "results"))
    assert again.pop("007/messages.tsv") != first.pop("007/messages.tsv")  # the record names the contrasts
    assert again == first
    assert json.loads((tmp_path / "again/provenance.json").read_text())["seed"] == 5
    small_study(tmp_path, effect=1)
    assert '"features.tsv" is not the file that the recorded run read' in run(tmp_path, "--dry-run", *record)


@pytest.mark.parametrize("preset", presets())
def test_a_preset_gives_the_same_tables_on_1_and_2_cores_and_in_another_folder(preset, tmp_path):
    config = yaml.safe_load((ROOT / f"config/examples/{preset}.yaml").read_text())
    analyses = {name: each for name, each in config["analyses"].items() if each.get("preset") == preset}
    if preset == "lucas2012":
        analyses = {name: each | {"sweeps": 200, "predictor": {"permutations": 5}} for name, each in analyses.items()}
    tables = []
    for cores, folder in ((1, tmp_path / "plain"), (2, tmp_path / "mes données à l'été")):
        shutil.copytree(ROOT / "resources/example", folder / "resources/example")
        write_config(folder, analyses, datasets=config["datasets"])
        run(folder, "tables", cores=cores)
        tables.append(tables_in(folder / "results"))
    assert len(tables[0]) > 3
    assert tables[0] == tables[1]
