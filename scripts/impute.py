"""Fill the gaps once."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.imputation import impute
from pepweave.job import job

snakemake: Any

with job(snakemake):
    pass_on(snakemake, impute)
