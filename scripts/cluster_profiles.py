"""Cluster the profiles."""

from typing import Any

from pepweave.job import job, pass_on
from pepweave.similarity.clustering import cluster_profiles

snakemake: Any

with job(snakemake):
    pass_on(snakemake, cluster_profiles)
