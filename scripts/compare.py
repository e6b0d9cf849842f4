"""Score the variants and recommend one."""

from typing import Any

from pepweave.comparison.scores import calls_of, replicate_cv
from pepweave.comparison.table import comparison_table
from pepweave.job import job
from pepweave.storage.files import read_tsv, write_tsv
from pepweave.storage.matrices import read_matrix
from pepweave.storage.trials import read_trial

snakemake: Any

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    calls = {name: calls_of(read_tsv(path)) for name, path in zip(params.methods, files.differential, strict=True)}
    of_file = {path: replicate_cv(read_matrix(path), params.groups) for path in set(files.tested)}
    cvs = {name: of_file[path] for name, path in zip(params.methods, files.tested, strict=True)}
    trials = map(read_trial, files.trials)
    table = comparison_table(trials, methods=params.methods, calls=calls, cvs=cvs, thresholds=params.thresholds)
    write_tsv(table, snakemake.output.comparison)
