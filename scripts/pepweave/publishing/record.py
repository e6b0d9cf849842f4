"""What an analysis's finished tables say about its run, beyond the settings."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from pepweave.storage.files import read_tsv


def run_record(tables: Mapping[str, str]) -> dict[str, Any]:
    told = "\n".join(read_tsv(tables["messages"], text=("text",))["text"])

    def first(pattern: str) -> str | None:
        found = re.search(pattern, told, re.MULTILINE)
        return found[1] if found else None

    samples = pd.read_csv(tables["abundances"], sep="\t", nrows=0).shape[1] - 3 if "abundances" in tables else None
    return {
        "format": first(r"^Read as (.+?)(?: \(`format: |\. The quantity is)"),
        "quantity": first(r'^Read as .*?The quantity is "(.*?)"\.'),
        "auto": first(r"^`auto` chose (the median|lowess)"),
        "dimensions": dict(
            re.findall(r"^For the (\w+), cross-validation chose splines of dimension (\d+)", told, re.M)
        ),
        "one_reference": bool(first(r"(Every run was normalized once)")),
        "removals": read_tsv(tables["filtered"], text=("reason",)).to_dict("records"),
        "samples": samples,
        "set_tests": _set_tests(tables["enrichment"]) if "enrichment" in tables else [],
    }


def _set_tests(path: str) -> list[str]:
    """Which of `over` and `rank` gave a p-value. A test that the data do not allow has only a note."""
    table = read_tsv(path, text=("test", "set", "direction", "description", "hit_names"))
    return sorted({test.partition("_")[0] for test in table.dropna(subset="p_value")["test"]})
