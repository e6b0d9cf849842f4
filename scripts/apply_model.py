"""Apply a saved model to new cohorts."""

from typing import Any

import pandas as pd

from pepweave.handover import write_results
from pepweave.job import job
from pepweave.metaprotein.application import apply_model
from pepweave.storage.matrices import read_matrix
from pepweave.storage.models import read_model

snakemake: Any

with job(snakemake):
    files, settings = snakemake.input, snakemake.params.settings
    first = read_matrix(files.normalized)
    others = dict(zip(snakemake.params.cohorts, map(read_matrix, files.cohorts), strict=True))
    tables, messages = apply_model(
        read_model(files.model[0]),
        {settings["dataset"]: first} | others,
        **{key: settings[key] for key in ("alignment", "outcome", "normalization")},
    )
    write_results(snakemake, tables | {"filtered": pd.DataFrame(first.removals)}, messages)
