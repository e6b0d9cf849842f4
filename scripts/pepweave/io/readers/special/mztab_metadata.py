"""What the `MTD` lines of an mzTab file say of its version, its scores and its columns of abundances."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

import pandas as pd

from pepweave.errors import InputError
from pepweave.io.tables.records import Row

Metadata = Mapping[str, str]

_LABEL_FREE = re.compile(r"unlabell?ed|label.free|^null$|^$")
_TIME_UNITS = {("UO:0000031", "min"): 1.0, ("UO:0000032", "hour"): 1 / 60, ("UO:0000028", "millis"): 60_000.0}
_REPORTER = re.compile(r"(?:tmt|itraq).*?(?<!\d)(1[123]\d[nc]?d?)$")


def metadata_of(rows: Sequence[Row], path: str | Path) -> Metadata:
    """Values by their keys in lower case. The draft put the name of a unit before `sub[n]`, which is dropped."""
    pairs = (row.cells[1:3] for row in rows if len(row.cells) > 2)
    metadata = {re.sub(r"^.*-(?=sub\[)", "", key.lower()): value for key, value in pairs}
    for row in rows:  # these lines share their key, and name their column in the value
        if len(row.cells) > 2 and row.cells[1].lower().startswith("colunit"):
            column, _, unit = row.cells[2].partition("=")
            metadata[f"{row.cells[1]}-{column.strip()}".lower()] = unit.strip()
    if metadata.get("mztab-version", "").upper().endswith("-M"):
        raise InputError("this is mzTab-M, which holds small molecules. Give an export of proteomics.", file=path)
    return metadata


def q_value_column(metadata: Metadata, level: str) -> str | None:
    for key, value in metadata.items():
        score = re.fullmatch(rf"{level}_(search_engine_score\[\d+\])", key)
        if score and re.search(r"q[- _]?value", _name(value)):
            return f"best_{score[1]}"
    return None


def units_per_minute(metadata: Metadata) -> float:
    """Of the peptides' retention times, which are in seconds unless the file says otherwise."""
    unit = metadata.get("colunit-peptide-retention_time", "")
    for (accession, name), count in _TIME_UNITS.items():
        if accession in unit.upper() or _name(unit).startswith(name):
            return count
    return 60


def assays_of(metadata: Metadata, variable: str) -> list[str]:
    return re.findall(r"assay\[\d+\]", metadata.get(f"{variable}-assay_refs", ""))


def describe_columns(metadata: Metadata, names: Sequence[str]) -> pd.DataFrame:
    """The run and channel of each of `assay[n]`, `study_variable[n]` or the draft's `sub[n]`."""
    columns = pd.DataFrame([_described(metadata, name) for name in names])
    has_labels = (columns["channel"] != "").groupby(columns["run"]).transform("any")
    columns.loc[has_labels & (columns["channel"] == ""), "channel"] = "light"
    unclear = (columns["run"] == "") | columns.duplicated(["run", "channel"], keep=False)
    columns["run"] = columns["run"].mask(unclear, pd.Series(names))
    return columns[[name for name in columns if name in ("run", "channel") or (columns[name] != "").any()]]


def _described(metadata: Metadata, name: str) -> dict[str, str]:
    if len(assays := assays_of(metadata, name)) == 1:
        name = assays[0]
    channel = _channel(metadata.get(f"{name}-quantification_reagent", ""))
    if not name.startswith("assay"):
        run = "mzTab" if channel else _text(metadata, f"{name}-description")  # the draft's labels name no run
        return {"run": run, "channel": channel, "alias": "", "condition": ""}
    runs = re.findall(r"ms_run\[\d+\]", metadata.get(f"{name}-ms_run_ref", ""))
    location = _text(metadata, f"{runs[0]}-location") if len(runs) == 1 else ""
    variables = [key.removesuffix("-assay_refs") for key, value in metadata.items() if name in value]
    return {
        "run": unquote(location.removeprefix("file://")) or (",".join(runs) if channel else ""),
        "channel": channel,
        "alias": "" if channel else _text(metadata, metadata.get(f"{name}-sample_ref", "") + "-description"),
        "condition": _text(metadata, f"{variables[0]}-description") if len(variables) == 1 else "",
    }


def _channel(reagent: str) -> str:
    name = _name(reagent)
    if _LABEL_FREE.search(name):
        return ""
    known = _REPORTER.search(name)
    label = re.search(r"\b(?:light|medium|heavy)\b", name)
    return known[1].upper() if known else label[0] if label else name


def _name(parameter: str) -> str:
    """The name in `[vocabulary, accession, name, value]`, in lower case."""
    fields = parameter.strip("[]").split(",")
    return (",".join(fields[2:-1]) if len(fields) > 3 else fields[-1]).strip(' "').lower()


def _text(metadata: Metadata, key: str) -> str:
    return "" if (value := metadata.get(key, "")) == "null" else value
