"""Call the changes, find their patterns, and write a time course's tables."""

from typing import Any

from pepweave.handover import write_results
from pepweave.job import job
from pepweave.storage.fits import read_fit
from pepweave.storage.matrices import read_matrix
from pepweave.timecourse.results import conclude

snakemake: Any

with job(snakemake):
    files = snakemake.input
    fits: dict[str, Any] = {role: read_fit(files[role]) for role in ("feature_fit", "fit")}
    matrices: dict[str, Any] = {role: read_matrix(files[role]) for role in ("imputed", "tested")}
    write_results(snakemake, *conclude(**fits, **matrices, **snakemake.params.settings))
