"""Keep an analysis's samples, and the features that pass its filters."""

from typing import Any

from pepweave.filtering.selection import select
from pepweave.handover import pass_on
from pepweave.job import job

snakemake: Any

with job(snakemake):
    pass_on(snakemake, select)
