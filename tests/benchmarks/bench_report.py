"""The size of the report, and the time until it can be used."""

import tempfile
from pathlib import Path

import numpy as np

from pepweave.simulate.label_free import simulate_study
from tests.benchmarks.measure import Figure
from tests.helpers import real_matrix
from tests.output.report.browser import chromium, opened
from tests.workflow import running


def page_of(matrix):
    """Its megabytes, the seconds until its table and linked plots work, and what it says that it left out."""
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        running.write_matrix_as_study(matrix, folder)
        running.write_config(folder)
        running.run(folder, "results/report.html")
        report = folder / "results/report.html"
        with opened(browser, report) as page:
            seconds = int(page.get_attribute("#a1", "data-ready")) / 1000
            return report.stat().st_size / 1e6, seconds, " ".join(page.locator(".left-out").all_text_contents())


def run():
    megabytes, seconds, _ = page_of(real_matrix("ionstar"))
    yield Figure("The page of ionstar", megabytes, "MB", at_most=8)
    yield Figure("until it is usable", seconds, "s", at_most=3)
    cohort = simulate_study(np.random.default_rng(0), proteins=10_000, mean_peptides=8, replicates=100, missing=0.2)
    megabytes, seconds, left_out = page_of(cohort.matrix)
    yield Figure("The page of 10,000 proteins x 200 samples", megabytes, "MB", at_most=40, detail=left_out)
    yield Figure("until it is usable", seconds, "s")
