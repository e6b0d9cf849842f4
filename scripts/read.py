"""Read a dataset's tables and join them to its sample sheet."""

from typing import Any

from pepweave.job import job, log_messages
from pepweave.readers.dataset import read_dataset
from pepweave.readers.sheet import read_sheet
from pepweave.storage.matrices import write_matrix

snakemake: Any

with job(snakemake):
    sheet = read_sheet(snakemake.input.samples)
    matrix = read_dataset(list(snakemake.input.path), sheet, **snakemake.params.step)
    log_messages(matrix.messages)
    write_matrix(matrix, snakemake.output.matrix)
