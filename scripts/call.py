"""Correct for multiple testing, apply the thresholds and write the result tables."""

from typing import Any

import pandas as pd

from pepweave.differential.calls import call
from pepweave.job import job, log_messages
from pepweave.matrix import Message
from pepweave.storage.files import write_tsv
from pepweave.storage.fits import read_fit

snakemake: Any

with job(snakemake):
    fit = read_fit(snakemake.input.fit)
    messages = [*(Message(*each) for each in snakemake.params.messages), *fit.messages]
    log_messages(messages)
    write_tsv(call(fit, **snakemake.params.thresholds), snakemake.output.differential)
    write_tsv(pd.DataFrame(fit.removals), snakemake.output.filtered)
    write_tsv(pd.DataFrame(messages, columns=["level", "text"]), snakemake.output.messages)
