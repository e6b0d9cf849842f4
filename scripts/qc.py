"""Write an analysis's quality-control tables."""

from typing import Any

import pandas as pd

from pepweave.job import job
from pepweave.qc.step import quality_tables
from pepweave.qc.study import Study
from pepweave.storage.files import read_tsv, write_tsv
from pepweave.storage.matrices import read_matrix
from pepweave.storage.parquet import open_stored

snakemake: Any

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    before, after, tested = (read_matrix(files.get(name)) for name in ("before", "after", "tested"))
    stored, details = open_stored(files.get("read", files.before), kind="matrix")
    stored.close()
    sheet = pd.DataFrame(details["samples"], dtype="str")
    column = params.get("test_column")
    tests = read_tsv(files.results, text=(column,))[[column, "p_value"]] if column else None
    study = Study(groups=params.groups, **params.get("study", {}))
    for name, table in quality_tables(before, after, tested, whole_sheet=sheet, study=study, tests=tests).items():
        write_tsv(table, snakemake.output[name])
