"""Test every contrast, once or over many imputations."""

from typing import Any

from pepweave.differential.step import fit_step
from pepweave.job import job, log_messages
from pepweave.storage.fits import write_fit
from pepweave.storage.matrices import read_matrix

snakemake: Any

with job(snakemake):
    matrix = read_matrix(snakemake.input.matrix)
    features = read_matrix(snakemake.input.features) if snakemake.input.get("features") else None
    fit = fit_step(matrix, features=features, **snakemake.params.step)
    log_messages(fit.messages[len(matrix.messages) :])
    write_fit(fit, snakemake.output.fit)
