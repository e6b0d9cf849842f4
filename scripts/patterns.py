"""Call the changes, find their patterns, and write a time course's tables."""

from typing import Any

import pandas as pd

from pepweave.job import job, log_messages
from pepweave.matrix import Message
from pepweave.storage.files import write_tsv
from pepweave.storage.fits import read_fit
from pepweave.storage.matrices import read_matrix
from pepweave.timecourse.results import conclude

snakemake: Any

with job(snakemake):
    files = snakemake.input
    fits = {role: read_fit(files[role]) for role in ("feature_fit", "fit")}
    matrices = {role: read_matrix(files[role]) for role in ("imputed", "tested")}
    tables, told = conclude(**fits, **matrices, **snakemake.params.settings)
    messages = list(dict.fromkeys([*(Message(*each) for each in snakemake.params.messages), *told]))
    log_messages(messages)
    for name, table in (tables | {"messages": pd.DataFrame(messages, columns=["level", "text"])}).items():
        write_tsv(table, snakemake.output[name])
