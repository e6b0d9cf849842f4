"""Keep the features that are seen in enough replicates at enough times."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.timecourse.counts import filter_series

snakemake: Any

with job(snakemake):
    pass_on(snakemake, filter_series)
