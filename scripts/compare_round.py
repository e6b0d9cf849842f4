"""Run every variant on copies of the data in which the truth is known."""

from typing import Any

from pepweave.comparison.trials import run_trial
from pepweave.job import job
from pepweave.storage.matrices import read_matrix
from pepweave.storage.trials import write_trial

snakemake: Any

with job(snakemake):
    read = read_matrix(snakemake.input.read)
    trial = run_trial(read, number=int(snakemake.wildcards.round), **snakemake.params.trial)
    write_trial(trial, snakemake.output.trial)
