"""Write an analysis's quality-control tables."""

from typing import Any

import pandas as pd

from pepweave.job import job
from pepweave.qc.assessment import assess
from pepweave.qc.conditions import condition_table
from pepweave.qc.cv import cv_table
from pepweave.qc.study import Study
from pepweave.qc.tables import correlation_table, gap_table, log2_abundances, pca_table, sample_table
from pepweave.ratio.columns import COMPARISON
from pepweave.storage.files import read_tsv, write_tsv
from pepweave.storage.matrices import read_matrix
from pepweave.storage.parquet import open_stored

snakemake: Any

with job(snakemake):
    before, after, tested = (read_matrix(snakemake.input.get(name)) for name in ("before", "after", "tested"))
    # Numbered by the whole data set's sheet, a condition keeps its colour in an analysis of a subset.
    file, details = open_stored(snakemake.input.get("read", snakemake.input.before), kind="matrix")
    file.close()
    is_ratio = COMPARISON in snakemake.params.groups
    sheet = after.samples if is_ratio else pd.DataFrame(details["samples"], dtype="str")
    conditions = condition_table(sheet, snakemake.params.groups)
    samples = sample_table(before, after, tested, conditions=conditions)
    write_tsv(samples, snakemake.output.samples)
    write_tsv(pca_table(tested, conditions=conditions), snakemake.output.pca)
    write_tsv(correlation_table(tested), snakemake.output.correlations)
    write_tsv(gap_table(log2_abundances(after) if is_ratio else after), snakemake.output.gaps)
    write_tsv(after.samples, snakemake.output.sheet)
    write_tsv(cv_table(before, after, conditions=conditions), snakemake.output.cv)

    study = Study(groups=snakemake.params.groups, **snakemake.params.get("study", {}))
    column = snakemake.params.get("test_column")
    tests = read_tsv(snakemake.input.results, text=(column,))[[column, "p_value"]] if column else None
    variance, warnings = assess(tested, samples, study=study, tests=tests)
    write_tsv(variance, snakemake.output.variance)
    write_tsv(warnings, snakemake.output.warnings)
