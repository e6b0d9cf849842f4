"""Write the report."""

from pathlib import Path
from typing import Any

from pepweave.job import job
from pepweave.report.page import report_page
from pepweave.storage.files import write_text

snakemake: Any

with job(snakemake):
    params, path = snakemake.params, Path(snakemake.output.page)
    write_text(report_page(params.analyses, samples=params.samples, version=params.version, folder=path.parent), path)
