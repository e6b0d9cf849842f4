"""Remove systematic shifts between samples."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.normalization import normalize

snakemake: Any

with job(snakemake):
    pass_on(snakemake, normalize)
