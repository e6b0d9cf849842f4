"""Score a screen's rankings against the proteins known to behave like the references."""

from typing import Any

from pepweave.job import job
from pepweave.similarity.shortlist import recovery_table
from pepweave.storage.files import read_tsv, write_tsv

snakemake: Any

with job(snakemake):
    similarity = read_tsv(snakemake.input.similarity, text=("reference",))
    write_tsv(recovery_table(similarity, method=snakemake.params.method), snakemake.output.recovery)
