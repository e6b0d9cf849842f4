"""Berg's 100 robust imputations against refitting every row in R, and the whole command on a real study."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from pepweave import prepare
from pepweave.analyses.differential.multiple_imputation import fit_imputations
from pepweave.models.calls import call
from pepweave.models.design.model import build_model
from pepweave.preprocessing.imputation import impute
from tests.benchmarks.measure import Figure, best_time, speed_ratio, watch
from tests.helpers import need_r, real_matrix, shared
from tests.workflow.running import write_config

R_IMPUTATIONS = 3
IN_R = """
suppressMessages(library(limma))
tables <- lapply(commandArgs(TRUE), function(file) as.matrix(read.table(file)))
design <- model.matrix(~ factor(rep(1:3, each = 4)))
cat(system.time(for (values in tables) {
  fit <- eBayes(suppressWarnings(lmFit(values, design, method = "robust")))
  passed <- apply(fit$p.value[, -1], 2, p.adjust, "BH") <= 0.05 & abs(fit$coefficients[, -1]) >= 0.5
})[["elapsed"]])
"""


def run():
    yield from whole_command()
    yield imputations()


def whole_command():
    data = shared("data", "ionstar")
    with tempfile.TemporaryDirectory() as folder:
        files = {"path": str(data / "features.tsv.gz"), "samples": str(data / "samples.tsv")}
        write_config(Path(folder), datasets={"ionstar": files})
        seconds, gigabytes = watch([sys.executable, "-m", "pepweave", "run", "--cores", "2"], cwd=folder)
    yield Figure("ionstar to its report on 2 cores", seconds, "s", at_most=30)
    yield Figure("its peak memory, all processes together", gigabytes, "GB", at_most=1)


def imputations():
    need_r()
    matrix = real_matrix("berg_ups")
    result = prepare(matrix, preset="berg2019")
    steps, filtered = result.analysis.steps, result.steps["filtered"]
    statistics = dict(steps["fit"].settings)
    model, repeated = build_model(matrix.samples, **statistics.pop("model")), statistics.pop("repeated")
    ours = best_time(lambda: call(fit_imputations(filtered, model, statistics=statistics, **repeated), min_log2_fc=0.5))
    with tempfile.TemporaryDirectory() as folder:
        files = [f"{folder}/{seed}.txt" for seed in range(R_IMPUTATIONS)]
        for seed, file in enumerate(files):
            np.savetxt(file, impute(filtered, method="normal", groups=["condition"], seed=seed).values)
        Path(folder, "refit.R").write_text(IN_R)
        theirs = float(subprocess.check_output(["Rscript", f"{folder}/refit.R", *files])) * 100 / R_IMPUTATIONS
    return speed_ratio("100 Huber imputations on berg_ups, with the vote", ours=ours, theirs=theirs, at_least=500)
