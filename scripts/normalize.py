"""Remove systematic shifts between samples."""

from typing import Any

from pepweave.job import job, pass_on
from pepweave.normalization import normalize

snakemake: Any

with job(snakemake):
    pass_on(snakemake, normalize)
