"""What the API leaves alone, and the examples in its docstrings and its guide."""

import doctest
import os
import re
import subprocess
import sys
from importlib import import_module

import pandas as pd
import pytest

from tests.helpers import ROOT

UNTOUCHED = """
import os, sys
import pepweave

assert not {"numpy", "pandas"} & set(sys.modules)

def refuse_writing(event, arguments):
    if event == "os.mkdir" or event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        print(event, arguments[0])

sys.addaudithook(refuse_writing)
data = pepweave.read(f"{sys.argv[1]}/features.tsv", f"{sys.argv[1]}/samples.tsv")
result = pepweave.analyze(data, normalization=["median", "none"], comparison_rounds=2)
dict(result.tables), repr(result)
cohort = f"{sys.argv[1]}/../cohort"
dict(pepweave.analyze(f"{cohort}/features.tsv", f"{cohort}/samples.tsv", type="metaprotein", sweeps=20).tables)
assert not {"snakemake", "anndata", "matplotlib"} & set(sys.modules)
"""


def test_it_writes_no_file_and_imports_only_what_it_needs(tmp_path):
    command = [sys.executable, "-B", "-c", UNTOUCHED, ROOT / "tests/release/7c0b098/data/label_free"]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    done = subprocess.run(command, cwd=tmp_path, env=environment, text=True, capture_output=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("module", ["analysis", "data", "result"])
def test_the_docstrings_examples_run(module, monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testmod(import_module(f"pepweave.api.{module}"))
    assert attempted and not failed


def test_the_guides_examples_run(tmp_path, monkeypatch):
    (tmp_path / "resources").symlink_to(ROOT / "resources")
    monkeypatch.chdir(tmp_path)
    guide, names = (ROOT / "docs/python.md").read_text(encoding="utf-8"), {}
    for block in re.findall(r"(?s)```python\n(.*?)```", guide):
        exec(block, names)
    assert len(pd.read_csv("differential.tsv", sep="\t").query("significant")) == len(names["hits"])
    assert f"treated_vs_control: {len(names['hits'])} hits" in guide
    assert {"volcano.svg", "result.h5ad", "hits.csv"} <= {path.name for path in tmp_path.iterdir()}
