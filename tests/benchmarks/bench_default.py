"""The default's speed, against the first release and against one plain fit of the same peptides in R."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from pepweave import prepare
from pepweave.analyses.differential.step import fit_step
from pepweave.models.calls import call
from pepweave.preprocessing.normalization import normalize
from pepweave.preprocessing.rollup import roll_up
from tests.benchmarks.accuracy import study_keys
from tests.benchmarks.measure import Figure, best_time, speed_ratio
from tests.helpers import need_r, real_matrix

IN_R = """
suppressMessages(library(limma))
values <- as.matrix(read.table(commandArgs(TRUE), na.strings = "nan"))
design <- model.matrix(~ factor(rep(1:5, each = 4)))
cat(min(replicate(3, system.time(suppressWarnings(eBayes(lmFit(values, design))))[["elapsed"]])))
"""


# In the first release's import paths, which both versions serve.
FIT = """
import pickle, sys, time
from pepweave.design.model import build_model
from pepweave.differential.fit import fit_contrasts
from pepweave.matrix import Matrix
from pepweave.rollup import roll_up
values, features, samples, spec = pickle.load(open(sys.argv[1], "rb"))
features = Matrix.of(values, features, samples)
proteins, model, times = roll_up(features, method="weighted"), build_model(samples, **spec), []
for _ in range(4):
    start = time.process_time()
    fit_contrasts(proteins, model, method="joint", features=features)
    times.append(time.process_time() - start)
print(min(times))
"""
RELEASE = "7c0b098"


def run():
    yield from against_the_release()
    yield from against_r()


def against_the_release():
    root = Path(__file__).parents[2]
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=root)
        subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
        for name in ("ionstar", "frohlich_dia"):
            prepared = prepare(real_matrix(name), **study_keys(name))
            matrix, spec = prepared.steps["normalized"], prepared.analysis.steps["fit"].settings["model"]
            released = {key: spec[key] for key in ("terms", "numeric", "contrasts")}
            seconds = []
            for code, model in ((root, spec), (Path(folder), released)):
                Path(folder, "input").write_bytes(pickle.dumps((matrix.values, matrix.features, matrix.samples, model)))
                command = [sys.executable, "-W", "ignore", "-c", FIT, f"{folder}/input"]
                seconds.append(
                    float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(code / "scripts")}))
                )
            detail = "{:.2f} s against {:.2f} s of processor time".format(*seconds)
            yield Figure(f"The fit of {name}", seconds[0] / seconds[1], f"x {RELEASE}", at_most=3, detail=detail)


def against_r():
    need_r()
    matrix = real_matrix("ionstar")
    steps = prepare(matrix, **study_keys("ionstar")).analysis.steps

    def default():
        features = normalize(matrix, **steps["normalized"].settings)
        call(fit_step(roll_up(features, **steps["tested"].settings), features=features, **steps["fit"].settings))

    ours = best_time(default)
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/values.txt", matrix.values)
        Path(folder, "fit.R").write_text(IN_R)
        theirs = float(subprocess.check_output(["Rscript", f"{folder}/fit.R", f"{folder}/values.txt"]))
    yield speed_ratio("Normalization, roll-up and tests on ionstar", ours=ours, theirs=theirs, at_least=1)
