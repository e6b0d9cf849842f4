"""Write the diagnostic tables of a ratio analysis."""

from typing import Any

from pepweave.job import job
from pepweave.ratio.diagnostics_tables import diagnostic_tables
from pepweave.storage.files import read_tsv, write_tsv
from pepweave.storage.matrices import read_matrix

snakemake: Any

with job(snakemake):
    steps = {role: read_matrix(snakemake.input[role]) for role in ("read", "filtered", "proteins", "normalized")}
    for name, table in diagnostic_tables(steps, read_tsv(snakemake.input.differential), **snakemake.params.settings):
        write_tsv(table, snakemake.output[name])
