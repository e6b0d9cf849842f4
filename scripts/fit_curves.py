"""Test each series for change over time, and for differences between groups."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.storage.fits import write_fit
from pepweave.timecourse.significance import fit_curves

snakemake: Any

with job(snakemake):
    pass_on(snakemake, fit_curves, write_fit)
