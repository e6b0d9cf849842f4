"""Summarize each protein's features."""

from typing import Any

from pepweave.job import job, pass_on
from pepweave.rollup import roll_up

snakemake: Any

with job(snakemake):
    pass_on(snakemake, roll_up)
