"""Write the report."""

import json
from pathlib import Path
from typing import Any

from pepweave.job import job
from pepweave.report.page import report_page
from pepweave.storage.files import write_text

snakemake: Any

with job(snakemake):
    params, path = snakemake.params, Path(snakemake.output.page)
    methods = json.loads(Path(snakemake.input.methods).read_text(encoding="utf-8"))["analyses"]
    analyses = [{**entry, "methods": methods[entry["name"]]} for entry in params.analyses]
    write_text(report_page(analyses, samples=params.samples, version=params.version, folder=path.parent), path)
