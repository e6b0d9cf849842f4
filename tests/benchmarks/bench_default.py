"""The default's normalization, roll-up and tests, against one plain fit of the same peptides in R."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from pepweave import prepare
from pepweave.analyses.differential.step import fit_step
from pepweave.models.calls import call
from pepweave.preprocessing.normalization import normalize
from pepweave.preprocessing.rollup import roll_up
from tests.benchmarks.accuracy import study_keys
from tests.benchmarks.measure import best_time, speed_ratio
from tests.helpers import need_r, real_matrix

IN_R = """
suppressMessages(library(limma))
values <- as.matrix(read.table(commandArgs(TRUE), na.strings = "nan"))
design <- model.matrix(~ factor(rep(1:5, each = 4)))
cat(min(replicate(3, system.time(suppressWarnings(eBayes(lmFit(values, design))))[["elapsed"]])))
"""


def run():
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
