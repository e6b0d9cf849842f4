"""Keep the features that a cohort measures well."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.metaprotein.selection import filter_cohort

snakemake: Any

with job(snakemake):
    pass_on(snakemake, filter_cohort)
