"""The linear-model engine beside R's limma, on one thread and simulated values."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from pepweave.models.linear.correlation import consensus_correlation
from pepweave.models.linear.fit import fit_rows
from pepweave.models.linear.inference import t_p_values
from pepweave.models.linear.prior import fit_prior, moderate
from tests.benchmarks.measure import Figure, best_time, speed_ratio
from tests.helpers import has_r
from tests.reference.limma_cases import treatment_design


def simulate(block, *, n_rows=10_000, gaps=0.15):
    rng = np.random.default_rng(1)
    noise = rng.normal(size=(n_rows, len(block))) + 0.7 * rng.normal(size=(n_rows, block.max() + 1))[:, block]
    values = rng.normal(20, 2, (n_rows, 1)) + 0.3 * np.sqrt(4 / rng.chisquare(4, (n_rows, 1))) * noise
    return np.where(rng.random(values.shape) < gaps, np.nan, values)


def moderated_tests(values, design, method):
    """Tests every coefficient, as eBayes does."""
    fits = fit_rows(values, design, np.eye(design.shape[1]), method=method)
    variance, df = moderate(fits.variance, fits.df, fit_prior(fits.variance, fits.df))
    return t_p_values(fits.estimate / np.sqrt(variance[:, None] * np.einsum("rkk->rk", fits.unscaled)), df[:, None])


def time_r(**tables):
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            np.savetxt(Path(folder, f"{name}.tsv"), table, delimiter="\t")
        command = ["Rscript", Path(__file__).with_suffix(".R"), folder]
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        return map(float, subprocess.run(command, capture_output=True, check=True, env=one_thread).stdout.split())


def beside_r():
    block = np.arange(24) // 3
    values, design = simulate(block), treatment_design(np.arange(24) % 3)
    ours = [
        best_time(lambda: moderated_tests(values, design, "least_squares"), 7),
        best_time(lambda: moderated_tests(values, design, "huber"), 5),
        best_time(lambda: consensus_correlation(values, design, block), 5),
    ]
    names = ["Least squares with moderated tests", "Huber regression with moderated tests", "Consensus correlation"]
    if not has_r():
        return [Figure(name, seconds, "s", detail="R is absent") for name, seconds in zip(names, ours, strict=True)]
    *theirs, correlation = time_r(values=values, design=design, block=block)
    difference = abs(consensus_correlation(values, design, block) - correlation)
    return [
        speed_ratio(f"{name}, 10,000 x 24", ours=own, theirs=other, at_least=target)
        for name, own, other, target in zip(names, ours, theirs, [20, 50, 50], strict=True)
    ] + [Figure("Consensus correlation, distance from R's", difference, "", at_most=1e-3)]


def alone():
    complete, groups = simulate(np.arange(12), n_rows=57_000, gaps=0), treatment_design(np.arange(12) % 3)
    subject = np.arange(200) // 2
    paired, pairs = simulate(subject), treatment_design(np.arange(200) % 2, subject)
    fits = fit_rows(paired, pairs, np.eye(101)[1])
    work = {
        "Huber regression, 57,000 x 12": lambda: fit_rows(complete, groups, np.eye(3)[1:], method="huber"),
        "100 pairs as fixed effects, 10,000 rows": lambda: fit_rows(paired, pairs, np.eye(101)[1]),
        "100 plain priors, 10,000 rows": lambda: [fit_prior(fits.variance, fits.df) for _ in range(100)],
    }
    return [Figure(name, best_time(task), "s") for name, task in work.items()]


def run():
    with threadpool_limits(1):
        figures = beside_r() + alone()
    yield from figures
