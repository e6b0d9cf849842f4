"""Numeric and survival outcomes: `python -m tests.benchmarks.outcome_accuracy simulated` or `ovarian`. Needs R.

The elastic net is R's glmnet, on MaxLFQ values that were centred in each batch, with its mix and penalty tuned by
cross-validation inside each of pepweave's folds.
"""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import pepweave
from pepweave.analyses.metaprotein.outcome import Outcome
from pepweave.analyses.metaprotein.scoring import concordance
from pepweave.preprocessing.rollup import roll_up
from pepweave.simulate.cohort import simulate_cohort
from tests.helpers import ROOT, real_matrix

NUMERIC, SURVIVAL = {"column": "value"}, {"time": "months", "event": "died"}
SHORT = {"type": "metaprotein", "sweeps": 200, "chains": 1, "draws": 25}
NET = """
suppressMessages({library(glmnet); library(survival)}); set.seed(1)
files <- commandArgs(TRUE); sheet <- read.csv(files[1]); x <- as.matrix(read.csv(files[2]))
cox <- "event" %in% names(sheet); y <- if (cox) Surv(sheet$observed, sheet$event) else sheet$observed
out <- numeric(nrow(x))
for (fold in unique(sheet$fold)) {
  own <- sheet$fold != fold; inner <- sample(rep_len(1:5, sum(own)))
  fits <- lapply(c(0.1, 0.5, 0.9), function(alpha) cv.glmnet(x[own, ], y[own], foldid = inner, alpha = alpha,
    family = if (cox) "cox" else "gaussian", nlambda = 30, lambda.min.ratio = 0.02))
  all <- predict(fits[[which.min(sapply(fits, function(fit) min(fit$cvm)))]], x, s = "lambda.min")
  out[!own] <- all[!own] - if (cox) mean(all[own]) else 0
}
write.csv(data.frame(out), files[3], row.names = FALSE)
"""


def in_r(script, sheet, values):
    with TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("sheet", "values", "out")]
        sheet.to_csv(files[0], index=False)
        pd.DataFrame(values.T).to_csv(files[1], index=False)
        if isinstance(script, str):
            (path := Path(folder, "script.R")).write_text(script)
            script = path
        subprocess.run(["Rscript", script, *files], check=True, capture_output=True)
        return pd.read_csv(files[2])


def coxph(sheet, values):
    return in_r(ROOT / "tests/reference/coxph.R", sheet, values)


def with_outcomes(matrix, signal, rng):
    """Add a number and a survival time that rest on a standardized signal. About 4 in 10 are censored."""
    times, ends = 24 * rng.exponential(np.exp(-1.2 * signal)), rng.uniform(6, 60, len(signal))
    columns = {"value": (50 + 10 * signal + rng.normal(0, 8, len(signal))).round(1), "died": 1 * (times <= ends)}
    columns |= {"months": np.ceil(np.minimum(times, ends)), "age": rng.integers(40, 80, len(signal))}
    return replace(matrix, samples=matrix.samples.assign(**{name: each.astype(str) for name, each in columns.items()}))


def against_the_net(markers, seed):
    rng = np.random.default_rng([markers, seed])
    cohort = simulate_cohort(rng, samples=120, proteins=60, peptides=480, markers=0)
    signal = rng.choice([-1, 1], markers) @ cohort.scores[:markers].to_numpy()
    matrix = with_outcomes(cohort.matrix, (signal - signal.mean()) / signal.std(), rng)
    for outcome in (NUMERIC, SURVIVAL):
        run = pepweave.prepare(
            matrix, **SHORT, known=["batch"], outcome=outcome, predictor={"permutations": 0, "draws": 5}
        )
        ours, kind = run.steps["trained"].tables["predictions"], Outcome(**outcome).kind
        rolled = pd.DataFrame(roll_up(run.steps["normalized"], method="maxlfq").values.T)
        centred = (rolled - rolled.groupby(matrix.samples["batch"]).transform("mean")).fillna(0)
        net = in_r(NET, ours.filter(["fold", "observed", "event"]), centred.to_numpy().T)["out"]
        target, row = Outcome(**outcome).values(matrix.samples), {"outcome": kind, "markers": markers}
        for name, predicted in (("pepweave", ours["prediction"].to_numpy()), ("net", net.to_numpy())):
            row[f"{name}_c"] = concordance(predicted, target, kind)
            row[f"{name}_r2"] = 1 - ((predicted - target) ** 2).mean() / target.var() if kind == "numeric" else np.nan
        yield row | {"gain": row["pepweave_c"] - row["net_c"]}


def simulated():
    rows = pd.DataFrame([row for markers in (4, 30) for seed in range(4) for row in against_the_net(markers, seed)])
    groups = rows.groupby(["outcome", "markers"])
    print(groups.mean().assign(gain_error=groups["gain"].sem()).round(3).to_string())


def ovarian(*, proteins=100, permutations=19):
    """The largest departures from coxph, and the predictor's performance, for the most variable complete proteins."""
    matrix = real_matrix("cohort_ovarian_survival")
    rows = np.argsort(-np.nan_to_num(matrix.values.std(axis=1)), kind="stable")[:proteins]
    matrix = replace(matrix, samples=matrix.samples.drop(columns=["plex", "channel"])).take_features(np.sort(rows))
    keys = {"outcome": {"time": "survival_months", "event": "event"}, "covariates": ["age"], "numeric": ["age"]}
    tables = pepweave.analyze(matrix, **SHORT, **keys, predictor={"permutations": permutations, "draws": 3}).tables
    ours, sheet = tables["metaproteins"], matrix.samples.rename(columns={"survival_months": "time"})
    scores = tables["scores"].pivot(index="metaprotein", columns="sample", values="score")
    scores = scores.loc[ours["metaprotein"], sheet["sample"]].to_numpy()
    theirs = coxph(sheet[["time", "event", "age"]].assign(block=range(len(sheet))), scores).iloc[:, :4]
    return (ours[theirs.columns] - theirs).abs().max(skipna=False), tables["performance"].dropna(axis=1, how="all")


if __name__ == "__main__":
    if sys.argv[1:] == ["ovarian"]:
        print(*(each.to_string() for each in ovarian()), sep="\n")
    else:
        simulated()
