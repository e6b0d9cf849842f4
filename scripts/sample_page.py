"""Write one sample's table and quality-control page."""

from typing import Any

from pepweave.job import job
from pepweave.report.reference_file import read_reference
from pepweave.report.sample import sample_page, sample_values
from pepweave.storage.files import write_text, write_tsv
from pepweave.storage.matrices import read_matrix

snakemake: Any

with job(snakemake):
    params = snakemake.params
    read = read_matrix(snakemake.input.read, samples=[params.sample])
    normalized = read_matrix(snakemake.input.normalized, samples=[params.sample])
    reference = read_reference(snakemake.input.reference)
    table = sample_values(read, normalized, reference)
    names = {"sample": params.sample, "dataset": params.dataset, "analysis": params.analysis}
    page = sample_page(table, reference, in_analysis=bool(normalized.sample_names), **names)
    write_tsv(table, snakemake.output.table)
    write_text(page, snakemake.output.page)
