"""Write the workbook."""

from typing import Any

from pepweave.job import job
from pepweave.publishing.workbook import write_workbook

snakemake: Any

with job(snakemake):
    write_workbook(snakemake.params.tables, snakemake.output.workbook)
