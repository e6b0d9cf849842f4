"""Draw an analysis's figures from its tables."""

from typing import Any

from pepweave.figures.folder import write_figures
from pepweave.job import job
from pepweave.storage.results import read_tables

snakemake: Any

with job(snakemake):
    tables = read_tables({name: path for name, path in snakemake.input.items() if path})
    params = snakemake.params
    write_figures(tables, snakemake.output.folder, analysis_type=params.type, settings=params.settings)
