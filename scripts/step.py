"""The script of every rule. Its order names the function to call, from the table of steps."""

from typing import Any

from pepweave.runtime.handover import carry_out
from pepweave.runtime.job import job

snakemake: Any

with job(snakemake):
    carry_out(snakemake)
