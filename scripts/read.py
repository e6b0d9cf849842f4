"""Read a dataset's exports and join them to its sample sheet."""

from typing import Any

from pepweave.handover import log_messages
from pepweave.job import job
from pepweave.sheets.dataset import read_dataset
from pepweave.storage.matrices import write_matrix

snakemake: Any

with job(snakemake):
    matrix = read_dataset(**snakemake.params.step)
    log_messages(matrix.messages)
    write_matrix(matrix, snakemake.output.matrix)
