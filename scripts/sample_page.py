"""Write one sample's table and quality-control page."""

from typing import Any

from pepweave.job import job
from pepweave.report.ratio_sample import run_page, run_values
from pepweave.report.sample import sample_page, sample_values
from pepweave.storage.files import write_text, write_tsv
from pepweave.storage.matrices import read_matrix
from pepweave.storage.references import read_reference
from pepweave.storage.results import read_tables

snakemake: Any

with job(snakemake):
    params, files = snakemake.params, snakemake.input
    names = {"sample": params.sample, "dataset": params.dataset, "analysis": params.analysis}
    read = read_matrix(files.read, samples=[params.sample])
    if files.get("runs"):
        runs = read_tables({"runs": files.runs})["runs"]
        own = runs.loc[runs["run"] == params.sample, "sample"].tolist()
        stages = {role: read_matrix(files[role], samples=own) for role in ("filtered", "proteins", "normalized")}
        table, page = run_values(read, stages["filtered"]), run_page(stages, runs, **names)
    else:
        normalized = read_matrix(files.normalized, samples=[params.sample])
        reference = read_reference(files.reference)
        table = sample_values(read, normalized, reference)
        is_reference = params.sample in params.get("references", ())
        in_analysis = bool(normalized.sample_names)
        page = sample_page(table, reference, in_analysis=in_analysis, is_reference=is_reference, **names)
    write_tsv(table, snakemake.output.table)
    write_text(page, snakemake.output.page)
