"""Test an analysis's results for enrichment in the user's gene sets."""

from typing import Any

from pepweave.enrichment.listings import listings
from pepweave.enrichment.table import enrichment_table
from pepweave.errors import InputError
from pepweave.job import job
from pepweave.readers.gene_sets import read_gene_sets
from pepweave.storage.files import write_tsv
from pepweave.storage.matrices import read_matrix
from pepweave.storage.results import read_tables

snakemake: Any

with job(snakemake):
    sets, tested = read_gene_sets(snakemake.input.gene_sets), read_matrix(snakemake.input.tested)
    results = read_tables({"results": snakemake.input.results})["results"]
    lists = listings(results, tested, kind=snakemake.params.kind, model=snakemake.params.model)
    try:
        table = enrichment_table(lists, sets, tested.features, **snakemake.params.options)
    except InputError as error:
        raise error.located(file=snakemake.input.gene_sets) from None
    write_tsv(table, snakemake.output.enrichment)
