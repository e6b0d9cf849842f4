"""Record an analysis's settings, and clear away what earlier settings left behind."""

import json
from pathlib import Path
from typing import Any

from pepweave.job import job
from pepweave.storage.files import write_text
from pepweave.storage.leftovers import remove_leftovers

snakemake: Any

with job(snakemake):
    record = Path(snakemake.output.settings)
    for earlier in record.parent.glob("*.json"):
        earlier.unlink()
    if current := snakemake.params.current:
        remove_leftovers(Path(current["folder"]), tables=current["tables"], variants=current["variants"])
    write_text(json.dumps(snakemake.params.settings, indent=2, ensure_ascii=False) + "\n", record)
