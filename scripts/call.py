"""Correct for multiple testing, apply the thresholds and write the result tables."""

from typing import Any

import pandas as pd

from pepweave.differential.calls import call
from pepweave.handover import write_results
from pepweave.job import job
from pepweave.storage.fits import read_fit

snakemake: Any

with job(snakemake):
    fit = read_fit(snakemake.input.fit)
    tables = {"differential": call(fit, **snakemake.params.thresholds), "filtered": pd.DataFrame(fit.removals)}
    write_results(snakemake, tables, fit.messages)
