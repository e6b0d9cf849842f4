"""Small things that many tests need."""

import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pepweave.matrix import Matrix

ROOT = Path(__file__).resolve().parents[1]
SHARED = (ROOT / os.environ.get("PEPWEAVE_SHARED", "../shared")).resolve()


def shared(*parts):
    """A path in the folder of real data, skipping the test where that is absent."""
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"the real data are absent ({path}); PEPWEAVE_SHARED names their folder")
    return path


@cache
def has_r():
    check = ["Rscript", "-e", "library(limma); library(qvalue); library(statmod)"]
    return bool(shutil.which("Rscript")) and subprocess.run(check, capture_output=True).returncode == 0


def need_r():
    if not has_r():
        pytest.skip("R with limma, statmod and qvalue is not installed")


def real_matrix(name):
    """One of the real studies in our wide format, read without the readers under test."""
    folder = shared("data", name)
    sheet = pd.read_csv(folder / "samples.tsv", sep="\t", dtype=str, keep_default_na=False)
    table = pd.read_csv(folder / "features.tsv.gz", sep="\t", dtype={"feature": str, "protein": str})
    values = np.log2(np.ascontiguousarray(table[sheet["sample"]].to_numpy(float)))
    return Matrix.of(values, table[["feature", "protein"]], sheet)


def small_matrix(values, *, proteins=None, **sheet):
    """A matrix from nested lists, with features f0, f1, ... and samples s0, s1, ..."""
    values = np.array(values, dtype=float)
    names = [f"f{row}" for row in range(len(values))]
    features = pd.DataFrame({"feature": names, "protein": list(proteins) if proteins is not None else names})
    columns = {"sample": [f"s{column}" for column in range(values.shape[1])]}
    return Matrix.of(values, features, pd.DataFrame(columns | {name: list(cells) for name, cells in sheet.items()}))


def rule_texts():
    """The text of each rule of the workflow, by name."""
    files = [*ROOT.glob("rules/*.smk"), *ROOT.glob("scripts/pepweave/analyses/*/rules.smk")]
    return dict(rule.split(":", 1) for file in files for rule in re.split(r"(?m)^rule ", file.read_text())[1:])
