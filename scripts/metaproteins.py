"""Describe the metaproteins, save the model and apply it to the new cohorts."""

from typing import Any

from pepweave.handover import write_results
from pepweave.job import job
from pepweave.metaprotein.results import conclude
from pepweave.readers.fasta import read_fasta
from pepweave.storage.matrices import read_matrix
from pepweave.storage.models import write_model
from pepweave.storage.posteriors import read_posterior
from pepweave.storage.predictors import read_trained

snakemake: Any

with job(snakemake):
    files = snakemake.input
    model, tables, messages = conclude(
        read_posterior(files.fit),
        read_matrix(files.tested),
        trained=read_trained(files.trained) if files.get("trained") else None,
        cohorts=dict(zip(snakemake.params.cohorts, map(read_matrix, files.cohorts), strict=True)),
        sequences=read_fasta(files.fasta) if files.fasta else None,
        **snakemake.params.settings,
    )
    write_model(model, snakemake.output.model)
    write_results(snakemake, tables, messages)
