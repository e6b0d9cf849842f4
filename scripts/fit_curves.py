"""Test each series for change over time, and for differences between groups."""

from typing import Any

from pepweave.job import job, log_messages
from pepweave.storage.fits import write_fit
from pepweave.storage.matrices import read_matrix
from pepweave.timecourse.significance import fit_curves

snakemake: Any

with job(snakemake):
    matrix = read_matrix(snakemake.input.matrix)
    fit = fit_curves(matrix, **snakemake.params.step)
    log_messages(fit.messages[len(matrix.messages) :])
    write_fit(fit, snakemake.output.fit)
