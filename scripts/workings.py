"""Write out the tables that show how the regression normalization went."""

from typing import Any

from pepweave.job import job
from pepweave.storage.files import write_tsv
from pepweave.storage.matrices import read_matrix

snakemake: Any

with job(snakemake):
    workings = read_matrix(snakemake.input.matrix, samples=[]).workings
    for name, path in snakemake.output.items():
        write_tsv(workings[name], path)
