"""Centre each run's protein ratios."""

from typing import Any

from pepweave.job import job, pass_on
from pepweave.ratio.normalization import normalize_ratios

snakemake: Any

with job(snakemake):
    pass_on(snakemake, normalize_ratios)
