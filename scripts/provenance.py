"""Record the settings, versions and input checksums of the run."""

import json
from typing import Any

from pepweave.job import job
from pepweave.provenance import provenance
from pepweave.storage.files import write_text

snakemake: Any

with job(snakemake):
    record = provenance(snakemake.params.settings, snakemake.input.files, snakemake.params.steps)
    write_text(json.dumps(record, indent=2, ensure_ascii=False) + "\n", snakemake.output.provenance)
