"""Sites adjusted for a proteome, against the two analyses apart."""

import time

import numpy as np

import pepweave
from pepweave.simulate.sites import simulate_sites
from tests.benchmarks.measure import Figure


def processor_time(matrix, **keys):
    """Of an analysis with its quality checks, the better of two runs."""
    timings = []
    for _ in range(2):
        start = time.process_time()
        pepweave.prepare(matrix, **keys).messages  # noqa: B018
        timings.append(time.process_time() - start)
    return min(timings)


def run():
    for words, shared in (("shared", None), ("separate", 0)):
        options = {"proteins": 10_000, "sites_per_protein": 5, "replicates": 10, "missing": 0.2, "shared": shared}
        study = simulate_sites(np.random.default_rng(0), **options)
        apart = processor_time(study.sites, level="feature") + processor_time(study.proteome)
        together = processor_time(study.sites, adjust_for=study.proteome)
        name = f"50,000 sites with 10,000 proteins x 20 {words} samples"
        detail = f"{together:.3g} s against {apart:.3g} s"
        yield Figure(name, together / apart, "x the two analyses apart", at_most=1.3, detail=detail)
