"""Cluster the profiles."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.similarity.clustering import cluster_profiles

snakemake: Any

with job(snakemake):
    pass_on(snakemake, cluster_profiles)
