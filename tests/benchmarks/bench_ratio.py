"""The ratio analysis beside the same steps in R. Run as a module, it prints the error rates of docs/ting2009.md."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave import prepare
from pepweave.analyses.ratio.fit import fit_ratios
from pepweave.analyses.ratio.normalization import normalize_ratios
from pepweave.matrix import ABUNDANCE
from pepweave.models.calls import call
from pepweave.simulate.labelled import simulate_swaps
from tests.benchmarks.measure import best_time, speed_ratio
from tests.helpers import need_r

PAPER = {"preset": "ting2009", "design": "~ buffer", "block": "replicate"}
IN_R = """
suppressMessages({library(limma); library(qvalue)})
setwd(commandArgs(TRUE)[1])
load <- function(name) as.matrix(read.table(name, na.strings = "nan"))
ratios <- load("ratios"); abundance <- load("abundance"); sheet <- read.csv("sheet")
design <- cbind(ifelse(sheet$heavy == "cold", 1, -1), sheet$buffer == "urea")
seconds <- system.time(suppressWarnings({
  if (commandArgs(TRUE)[2] == "loess")
    ratios <- normalizeWithinArrays(new("MAList", list(M = ratios, A = abundance)), method = "loess")$M
  own <- duplicateCorrelation(ratios, design, block = sheet$replicate)$consensus.correlation
  used <- if (length(commandArgs(TRUE)) > 2) as.numeric(commandArgs(TRUE)[3]) else own
  fit <- eBayes(lmFit(ratios, design, block = sheet$replicate, correlation = used))
  q <- qvalue(fit$p.value[, 1])$qvalues
}))[["elapsed"]]
write.csv(data.frame(log2_fc = fit$coefficients[, 1], statistic = fit$t[, 1], p_value = fit$p.value[, 1], q_value = q,
  correlation = own, seconds = seconds), "result", row.names = FALSE)
"""


def in_r(proteins, normalization, *correlation):
    need_r()
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/ratios", proteins.values)
        np.savetxt(f"{folder}/abundance", proteins.layers[ABUNDANCE])
        proteins.samples.to_csv(f"{folder}/sheet")
        Path(folder, "ting.R").write_text(IN_R)
        subprocess.run(["Rscript", f"{folder}/ting.R", folder, normalization, *map(repr, correlation)], check=True)
        return pd.read_csv(f"{folder}/result")


def run():
    matrix = simulate_swaps(np.random.default_rng(0), proteins=10_000).matrix
    result = prepare(matrix, **PAPER)
    steps, proteins = result.analysis.steps, result.steps["proteins"]

    def analysis():
        normalized = normalize_ratios(proteins, **steps["normalized"].settings)
        call(fit_ratios(normalized, **steps["fit"].settings), correction="qvalue")

    theirs = in_r(proteins, "loess")["seconds"][0]
    yield speed_ratio(
        "Lowess, correlation and tests, 10,000 x 20", ours=best_time(analysis), theirs=theirs, at_least=20
    )


MODELS = {
    "student_t": {"statistics": "student_t"},
    "linear": {"statistics": "linear"},
    "moderated_t": {"statistics": "moderated_t"},
    "default": {},
    "preset": {"preset": "ting2009"},
}


def error_rates(models, studies=50):
    rows = []
    for seed in range(studies):
        study = simulate_swaps(np.random.default_rng(seed))
        for name in models:
            result = prepare(study.matrix, type="ratio", design="~ buffer", block="replicate", **MODELS[name])
            table = result.tables["differential"]
            true = table.query("q_value <= 0.05")["protein"].isin(study.truth.query("changed")["protein"])
            rows.append((name, (~true).sum() / max(len(true), 1), true.sum() / study.truth["changed"].sum()))
    return pd.DataFrame(rows, columns=["model", "false_share", "power"]).groupby("model", sort=False).mean()


if __name__ == "__main__":
    print(error_rates(MODELS).round(3).to_markdown())
