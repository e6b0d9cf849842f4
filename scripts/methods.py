"""Write the methods text, and its parts for the report."""

import json
from typing import Any

from pepweave.job import job
from pepweave.publishing.methods import describe, gather, methods_text
from pepweave.publishing.record import run_record
from pepweave.storage.files import write_text

snakemake: Any

with job(snakemake):
    parts = gather({each["name"]: describe(each, run_record(each["tables"])) for each in snakemake.params.analyses})
    write_text(methods_text(**parts), snakemake.output.text)
    write_text(json.dumps(parts, indent=2, ensure_ascii=False) + "\n", snakemake.output.parts)
