"""Keep the features that a cohort measures well."""

from typing import Any

from pepweave.job import job, pass_on
from pepweave.metaprotein.selection import filter_cohort

snakemake: Any

with job(snakemake):
    pass_on(snakemake, filter_cohort)
