"""A large simulated DIA cohort, and the planning of many samples."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from pepweave.simulate.label_free import simulate_study
from tests.benchmarks.measure import Figure, to_tables, watch
from tests.workflow.running import small_study


def cohort(precursors, samples):
    options = {"proteins": precursors // 15, "mean_peptides": 15, "replicates": samples // 2, "missing": 0.3}
    return simulate_study(np.random.default_rng(0), **options).matrix


def run():
    seconds, gigabytes = to_tables(cohort(150_000, 200), {})
    yield Figure("150,000 precursors x 200 samples, to the tables", seconds, "s", at_most=60)
    yield Figure("its peak memory", gigabytes, "GB", at_most=2)
    for name, size in {"features": (15_000, 200), "samples": (150_000, 20)}.items():
        tenth = to_tables(cohort(*size), {})
        yield Figure(f"against a tenth of the {name}", seconds / tenth[0], "x the time", at_most=12)
        yield Figure(f"against a tenth of the {name}", gigabytes / tenth[1], "x the memory", at_most=12)
    with tempfile.TemporaryDirectory() as folder:
        small_study(Path(folder), replicates=1000, proteins=20)
        planning = watch([sys.executable, "-m", "pepweave", "run", "--dry-run"], cwd=folder)[0]
    yield Figure("Planning 2,000 samples", planning, "s", at_most=60)
