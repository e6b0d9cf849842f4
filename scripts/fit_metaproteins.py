"""Sample the factor model, carrying on from the checkpoints of a killed run."""

from typing import Any

from pepweave.job import job
from pepweave.metaprotein.chains import fit_metaproteins
from pepweave.storage.matrices import read_matrix
from pepweave.storage.posteriors import Checkpoints, write_posterior

snakemake: Any

with job(snakemake):
    settings = snakemake.params.step
    saved = Checkpoints(snakemake.output.posterior, sweeps=settings["sweeps"])
    hooks: dict[str, Any] = {"resume": saved.resume, "after_sweep": saved.after_sweep}
    posterior = fit_metaproteins(read_matrix(snakemake.input.matrix), **settings, threads=snakemake.threads, **hooks)
    write_posterior(posterior, snakemake.output.posterior)
    saved.remove()
