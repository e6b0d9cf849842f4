"""Summarize each protein's features."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.rollup import roll_up

snakemake: Any

with job(snakemake):
    pass_on(snakemake, roll_up)
