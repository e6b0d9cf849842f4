"""Fill the gaps once."""

from typing import Any

from pepweave.imputation import impute
from pepweave.job import job, pass_on

snakemake: Any

with job(snakemake):
    pass_on(snakemake, impute)
