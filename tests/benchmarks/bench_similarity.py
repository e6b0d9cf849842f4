"""The speed of similarity screens, and what the first grouping of a large input costs."""

import numpy as np

from pepweave import prepare
from pepweave.simulate.cell_cycle import simulate_cell_cycle
from tests.benchmarks.measure import Figure, to_tables

REFERENCES = {"references": ["SIM00001"]}
METHODS = {"default": {"type": "similarity", **REFERENCES}, "preset": {"preset": "kirchner2010", **REFERENCES}}


def top(matrix, **keys):
    references = [f"SIM0000{n}" for n in range(1, 9)]
    table = prepare(matrix, preset="kirchner2010", resamples=0, references=references, **keys).tables
    return set(table["similarity"].query("0 < rank <= 24")[["reference", "protein"]].itertuples(index=False))


def run():
    paper = simulate_cell_cycle(np.random.default_rng(0), proteins=2443, spectra=19_619).matrix
    large = simulate_cell_cycle(np.random.default_rng(0), proteins=10_000, spectra=200_000, channels=16).matrix
    for name, analysis in METHODS.items():
        seconds, gigabytes = to_tables(paper, analysis)
        yield Figure(f"{name}: 19,619 spectra x 4 channels", seconds, "s", at_most=30)
        yield Figure("its peak memory", gigabytes, "GB")
        seconds, gigabytes = to_tables(large, analysis)
        yield Figure(f"{name}: 200,000 spectra x 16 channels", seconds, "s", at_most=300)
        yield Figure("its peak memory", gigabytes, "GB", at_most=4)
    exact = top(paper)
    yield Figure("The exact top 1% that parts of 500 keep", len(exact & top(paper, largest_tree=500)) / len(exact), "")
