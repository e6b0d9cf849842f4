"""Running the real workflow in a scratch folder."""

import re
import subprocess
import sys

import numpy as np
import yaml

from pepweave.io.storage.files import write_tsv
from pepweave.simulate.examples import wide_table, write_study
from pepweave.simulate.label_free import simulate_study
from tests.workflow import warm


def run(folder, *arguments, succeeds=True, cores=2, cold=False):
    """All that `pepweave run` prints in a folder. With `cold`, it and its jobs are new processes, as for a user."""
    words = ["run", *map(str, arguments), "--cores", str(cores)]
    if cold:
        merged = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = subprocess.run([sys.executable, "-m", "pepweave", *words], cwd=folder, text=True, **merged)
    code, output = (done.returncode, done.stdout) if cold else warm.run(words, folder)
    assert (code == 0) == succeeds, output
    return output


def rules_run(output):
    return sorted(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))


def write_config(folder, analyses=None, **top):
    config = {"datasets": {"study": {"path": "features.tsv", "samples": "samples.tsv"}}, **top}
    (folder / "config").mkdir(parents=True, exist_ok=True)
    text = yaml.safe_dump(config | ({"analyses": analyses} if analyses else {}), sort_keys=False, allow_unicode=True)
    (folder / "config/config.yaml").write_text(text, encoding="utf-8")


def write_matrix_as_study(matrix, folder):
    write_tsv(wide_table(matrix), folder / "features.tsv")
    write_tsv(matrix.samples, folder / "samples.tsv")


def small_study(folder, analyses=None, **options):
    study = simulate_study(np.random.default_rng(3), **({"proteins": 120, "replicates": 3, "effect": 2} | options))
    write_study(study, folder)
    write_config(folder, analyses)
    return study


def tables_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in sorted(folder.rglob("*.tsv"))}
