"""Test every contrast of the labels' conditions."""

from typing import Any

from pepweave.job import job, log_messages
from pepweave.ratio.fit import fit_ratios
from pepweave.storage.fits import write_fit
from pepweave.storage.matrices import read_matrix

snakemake: Any

with job(snakemake):
    matrix = read_matrix(snakemake.input.matrix)
    fit = fit_ratios(matrix, **snakemake.params.step)
    log_messages(fit.messages[len(matrix.messages) :])
    write_fit(fit, snakemake.output.fit)
