"""Store what each sample's page needs to know about the other samples of its data set."""

from typing import Any

from pepweave.job import job
from pepweave.qc.reference import sample_reference
from pepweave.storage.matrices import read_matrix
from pepweave.storage.references import write_reference

snakemake: Any

with job(snakemake):
    read, normalized = read_matrix(snakemake.input.read), read_matrix(snakemake.input.normalized)
    reference = sample_reference(read, normalized, groups=snakemake.params.get("groups"))
    write_reference(reference, snakemake.output.reference)
