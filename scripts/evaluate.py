"""Score the calls against the proteins that really change."""

from typing import Any

from pepweave.differential.evaluation import evaluate
from pepweave.job import job
from pepweave.readers.truth import read_protein_list
from pepweave.storage.files import write_tsv
from pepweave.storage.fits import read_fit
from pepweave.storage.matrices import read_matrix

snakemake: Any

with job(snakemake):
    settings = snakemake.params.settings
    fits = {name: read_fit(path) for name, path in zip(settings["variants"], snakemake.input.fits, strict=True)}
    changed = read_protein_list(snakemake.input.truth)
    features = read_matrix(snakemake.input.read, samples=[]).features
    units = features.assign(id=features[settings["level"]])[["id", "protein"]].query("id != ''")
    write_tsv(evaluate(fits, changed, units=units, correction=settings["correction"]), snakemake.output.evaluation)
