"""Test every contrast, once or over many imputations."""

from functools import partial
from typing import Any

from pepweave.differential.step import fit_step
from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.storage.fits import write_fit
from pepweave.storage.matrices import read_matrix

snakemake: Any

with job(snakemake):
    features = read_matrix(snakemake.input.features) if snakemake.input.get("features") else None
    pass_on(snakemake, partial(fit_step, features=features), write_fit)
