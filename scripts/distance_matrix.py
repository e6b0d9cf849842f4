"""Write the distance of every pair of proteins."""

from typing import Any

from pepweave.job import job
from pepweave.similarity.screening import distance_matrix
from pepweave.storage.files import write_tsv
from pepweave.storage.matrices import read_matrix

snakemake: Any

with job(snakemake):
    profiles = read_matrix(snakemake.input.profiles)
    write_tsv(distance_matrix(profiles, distance=snakemake.params.distance), snakemake.output.distances)
