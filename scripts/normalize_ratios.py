"""Centre each run's protein ratios."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.ratio.normalization import normalize_ratios

snakemake: Any

with job(snakemake):
    pass_on(snakemake, normalize_ratios)
