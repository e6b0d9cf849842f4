"""Test every contrast of the labels' conditions."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.ratio.fit import fit_ratios
from pepweave.storage.fits import write_fit

snakemake: Any

with job(snakemake):
    pass_on(snakemake, fit_ratios, write_fit)
