"""Write the values that an analysis tested, their means, and the heat map of its hits."""

from typing import Any

from pepweave.job import job
from pepweave.storage.files import write_tsv
from pepweave.storage.matrices import read_matrix
from pepweave.storage.results import read_tables
from pepweave.summary.abundances import abundance_table, mean_table, score_table
from pepweave.summary.heatmap import by_time, heatmap_table

snakemake: Any

with job(snakemake):
    kind, tested = snakemake.params.kind, read_matrix(snakemake.input.tested)
    tables = read_tables({name: path for name, path in snakemake.input.items() if name != "tested"})
    if kind == "metaprotein":
        abundances = score_table(tables["scores"], tables["metaproteins"], dataset=snakemake.params.dataset)
    else:
        abundances = abundance_table(tested, by_protein=kind == "similarity")
    write_tsv(abundances.round(6).reset_index(allow_duplicates=True), snakemake.output.abundances)
    write_tsv(mean_table(tested), snakemake.output.means)
    ordered = by_time(abundances, snakemake.params.series) if kind == "timecourse" else abundances
    write_tsv(heatmap_table(ordered, tables, kind=kind), snakemake.output.heatmap)
