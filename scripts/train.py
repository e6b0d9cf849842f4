"""Build the predictor of the outcome, and cross-validate it."""

from typing import Any

from pepweave.job import job
from pepweave.metaprotein.training import train
from pepweave.storage.posteriors import read_posterior
from pepweave.storage.predictors import write_trained

snakemake: Any

with job(snakemake):
    write_trained(train(read_posterior(snakemake.input.matrix), **snakemake.params.step), snakemake.output.trained)
