"""The speed of the Gibbs sampler."""

import time

import numpy as np

from pepweave import prepare
from pepweave.analyses.metaprotein.chains import fit_metaproteins
from pepweave.simulate.cohort import simulate_cohort
from tests.benchmarks.measure import Figure, to_tables

ANALYSIS = {"type": "metaprotein", "min_share": 0, "free_factors": 20, "chains": 1}


def simulated(features, proteins):
    return simulate_cohort(np.random.default_rng(0), proteins=proteins, peptides=features, missing=0.15).matrix


def sweep_time(matrix):
    result, ends = prepare(matrix, **ANALYSIS, sweeps=20), []
    steps, tested = result.analysis.steps, result.steps["tested"]
    fit_metaproteins(tested, **steps["fit"].settings, after_sweep=lambda _: ends.append(time.perf_counter()))
    return float(np.median(np.diff(ends[:10])))


def growth():
    """The two sizes take turns, since a shared machine's speed drifts."""
    small, large = simulated(15_000, 1500), simulated(60_000, 6000)
    ratios = [sweep_time(large) / sweep_time(small) for _ in range(9)]
    detail = f"the median of {len(ratios)} turns, from {min(ratios):.1f} to {max(ratios):.1f}"
    return Figure("A sweep with 4 times the features and proteins", np.median(ratios), "x", at_most=5, detail=detail)


def run():
    seconds, gigabytes = to_tables(simulated(30_000, 280), ANALYSIS | {"sweeps": 2000})
    yield Figure("2,000 sweeps on 30,000 features x 96 samples x 300 factors, to the tables", seconds, "s", at_most=300)
    yield Figure("its peak memory", gigabytes, "GB", at_most=2)
    yield growth()
