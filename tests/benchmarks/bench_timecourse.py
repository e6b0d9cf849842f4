"""The speed of time courses, and R's fit of each series."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from pepweave import prepare
from pepweave.analyses.timecourse.significance import fit_curves
from pepweave.simulate.time_course import simulate_time_course
from tests.benchmarks.measure import Figure, best_time, speed_ratio, to_tables
from tests.helpers import need_r, real_matrix

STATISTICS_IN_R = """
basis <- splines::ns(sheet$time, df = as.integer(given[2])); level <- factor(sheet[[given[3]]])
arm <- factor(sheet$condition); ss <- function(formula) deviance(lm(formula))
write(apply(values, 1, function(y) {
  full <- ss(y ~ level + arm:basis)
  common <- if (given[3] == "condition") ss(y ~ basis) else ss(y ~ level + basis)
  sprintf("%.17g", c(ss(y ~ level), common) / full - 1)
}), "", ncolumns = 2)
"""
ONE_ROUND_IN_R = """
null <- model.matrix(~ factor(sheet$replicate)); full <- cbind(null, splines::ns(sheet$time, df = 4))
cat(system.time(apply(values, 1, function(y) {
  seen <- !is.na(y)
  ss <- function(design) sum(lm.fit(design[seen, , drop = FALSE], y[seen])$residuals^2)
  ss(null) / ss(full) - 1
}))[["elapsed"]])
"""
ROUNDS = 1000
ANALYSIS = {"type": "timecourse", "normalization": "regression", "statistics": "edge"}


def _in_r(script, matrix, *arguments):
    need_r()
    start = 'given <- commandArgs(TRUE); setwd(given[1]); sheet <- read.csv("sheet")\n'
    start += 'values <- as.matrix(read.table("values", na.strings = "nan"))'
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/values", matrix.values)
        matrix.samples.to_csv(f"{folder}/sheet")
        Path(folder, "fit.R").write_text(start + script)
        return subprocess.check_output(["Rscript", f"{folder}/fit.R", folder, *map(str, arguments)], text=True)


def endotoxin():
    matrix = real_matrix("time_endotoxin_edge")
    return matrix.with_values(np.exp2(matrix.values))  # the table holds logarithms already


def statistics_in_r(matrix, dimension, levels):
    """Rows x the test of time and the comparison of the groups."""
    return np.loadtxt(_in_r(STATISTICS_IN_R, matrix, dimension, levels).splitlines())


def simulated(peptides):
    return simulate_time_course(np.random.default_rng(0), proteins=peptides // 5).matrix


def run():
    matrix = simulated(18_000)
    seconds, gigabytes = to_tables(matrix, ANALYSIS)
    yield Figure("18,000 peptides x 50 runs, 1,000 rounds, to the tables", seconds, "s", at_most=60)
    yield Figure("its peak memory", gigabytes, "GB", at_most=2)
    yield Figure(
        "ten times the peptides", to_tables(simulated(180_000), ANALYSIS)[0] / seconds, "x the time", at_most=12
    )
    seen = matrix.take_features(matrix.observed.sum(axis=1) >= 20)
    test = prepare(seen, type="timecourse", statistics="edge", dimension=4).analysis.steps["feature_fit"].settings
    ours, theirs = best_time(lambda: fit_curves(seen, **test), repeats=1), float(_in_r(ONE_ROUND_IN_R, seen))
    yield speed_ratio(
        "The test with its rounds (R: one round, scaled)", ours=ours, theirs=theirs * (ROUNDS + 1), at_least=50
    )
