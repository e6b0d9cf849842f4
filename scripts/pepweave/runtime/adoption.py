"""Taking up a results folder that has no receipts: one of the first release, or a copy without its hidden files.

A file counts as ours only if the folder shows a run of pepweave, and the file has a result's name, place and form.
"""

import json
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import yaml

from pepweave.paths import RESOURCES
from pepweave.runtime.receipts import Receipt, checksum_of

_START = 4096  # bytes, in which a file shows its form
_UNREADABLE = (OSError, ValueError, LookupError, TypeError, zipfile.BadZipFile)


def adoptable(results: Path) -> dict[str, Receipt]:
    """Make receipts for the files of an earlier run. They have no stamp, so all these files count as outdated."""
    receipts: dict[str, Receipt] = {}
    for key, path in _candidates(results):
        with suppress(*_UNREADABLE):
            if (checksum := checksum_of(path)) and _has_our_form(path):
                receipts.setdefault(key, Receipt(results, key)).files[path.relative_to(results).as_posix()] = checksum
    return receipts


def _candidates(results: Path) -> Iterator[tuple[str, Path]]:
    if not (folders := _analysis_folders(results)):
        return
    whole = {"report.html": "report", "results.xlsx": "workbook", "provenance.json": "provenance"}
    whole |= dict.fromkeys(("methods.txt", "steps/methods.json"), "methods")
    yield from ((key, results / name) for name, key in whole.items())
    for name in ("features.tsv", "qc.html"):
        yield from (
            (f"sample_page/{each.parts[-3]}/{each.parts[-2]}", each) for each in results.glob(f"samples/*/*/{name}")
        )
    for rule, pattern in (("check_samples", "check_samples/*.tsv"), ("fetch_gene_sets", "gene_sets/*.parquet")):
        yield from ((f"{rule}/{each.stem}", each) for each in results.glob(f"steps/{pattern}"))
    for name in folders:
        folder, key = results / name, f"adopted/{name}"
        for place in (folder, folder / "qc", *folder.glob("variants/*")):
            yield from ((key, path) for path in (*place.glob("*.tsv"), place / "model.parquet"))
        yield key, folder / "abundances.h5ad"
        yield from ((key, folder / "figures" / each) for each in _figures(folder / "figures/index.json"))
        yield key, results / f"steps/settings/{name}.json"


def _analysis_folders(results: Path) -> list[str]:
    """The analyses' folders that a run has left a trace of. The user may have deleted `steps/` or `logs/`."""
    traces = [
        *results.glob("*/settings/*/core"),
        *results.glob("logs/qc/*.log"),
        *results.glob("steps/settings/*.json"),
    ]
    names = {path.parent.name if path.name == "core" else path.stem for path in traces}
    with suppress(*_UNREADABLE):
        record = json.loads((results / "provenance.json").read_bytes())
        if "pepweave" in record["versions"]:
            names |= {folder.partition("/")[0] for folder in record["steps"]}
    return sorted(name for name in names if name and not name.startswith("."))


def _figures(index: Path) -> list[str]:
    try:
        names = [entry[form] for entry in json.loads(index.read_bytes()) for form in ("file", "png")]
        return [index.name, ".snakemake_timestamp", *(name for name in names if Path(name).name == name)]
    except _UNREADABLE:
        return []


def _has_our_form(path: Path) -> bool:
    if path.parent.name == "figures" and path.suffix != ".tsv":
        return True  # the index lists it
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            return b">2000-01-01T00:00:00Z</dcterms:modified>" in book.read("docProps/core.xml")
    if path.suffix == ".parquet":
        import pyarrow.parquet as pq

        return b"pepweave" in pq.read_schema(path).metadata
    if path.suffix == ".h5ad":
        import h5py

        with h5py.File(path, locking=False) as stored:
            return "uns/pepweave/format_version" in stored
    if path.suffix == ".json":
        content = json.loads(path.read_bytes())
        return any(
            keys <= set(content) for keys in ({"config", "versions"}, {"analyses", "references"}, {"type", "dataset"})
        )
    with path.open("rb") as file:
        start = file.read(_START).decode(errors="replace")
    if path.suffix == ".tsv":
        table = "warnings" if path.parts[-3:-1] == ("steps", "check_samples") else path.stem
        columns = _first_columns()[table].split()
        return start.partition("\n")[0].split("\t")[: len(columns)] == columns
    marks = ('"generator" content="pepweave"', "pepweave report</title>", "pepweave sample page</title>")
    return start.startswith('Analysis "') if path.suffix == ".txt" else any(mark in start for mark in marks)


@cache
def _first_columns() -> dict[str, str]:
    return yaml.safe_load((RESOURCES / "first_columns.yaml").read_text(encoding="utf-8"))
