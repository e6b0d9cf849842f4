"""Rank the proteins by their distance from each reference, and write a screen's tables."""

from typing import Any

from pepweave.handover import write_results
from pepweave.job import job
from pepweave.similarity.screening import screen
from pepweave.storage.matrices import read_matrix

snakemake: Any

with job(snakemake):
    read = read_matrix(snakemake.input.read, samples=[]).features
    write_results(snakemake, *screen(read_matrix(snakemake.input.profiles), read, **snakemake.params.settings))
