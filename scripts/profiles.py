"""Divide each feature's intensities by their sum."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.similarity.profiles import make_profiles

snakemake: Any

with job(snakemake):
    pass_on(snakemake, make_profiles)
