"""Sheets in other people's layouts, rewritten in ours: SDRF-Proteomics and the annotation tables of MSstats."""

import re
from collections.abc import Sequence

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.tables import header_key

_SDRF_MISSING = ("not available", "not applicable")
_SDRF_COMMENTS = {
    "comment data file": "run",
    "comment label": "channel",
    "comment fraction identifier": "fraction",
    "comment technical replicate": "technical_replicate",
}
_MSSTATS_COLUMNS = {
    "run": "run",
    "raw file": "run",
    "channel": "channel",
    "condition": "condition",
    "mixture": "plex",
    "fraction": "fraction",
    "techrepmixture": "technical_replicate",
    "bioreplicate": "replicate",
}


def is_sdrf(header: Sequence[str]) -> bool:
    return {"source name", "comment data file"} <= set(map(header_key, header))


def is_msstats(header: Sequence[str]) -> bool:
    return {"run", "condition", "replicate"} <= {_MSSTATS_COLUMNS.get(header_key(name)) for name in header}


def from_sdrf(rows: pd.DataFrame) -> pd.DataFrame:
    """Rewrite an SDRF sheet in our layout.

    Factors and characteristics become columns under their own names, and the factors together are `condition`.
    """
    columns: dict[str, pd.Series] = {}
    factors = []
    for position, name in enumerate(rows.columns):
        cells = rows.iloc[:, position].map(_term_name)
        cells = cells.mask(cells.str.casefold().isin(_SDRF_MISSING), "")
        key = header_key(name)
        if key == "source name":
            columns["sample"] = cells.mask(cells.str.casefold() == "empty", "")
        elif key in _SDRF_COMMENTS:
            columns.setdefault(_SDRF_COMMENTS[key], cells)
        elif key.startswith("factor value "):
            columns[_inner_name(name, "factor value")] = cells
            factors.append(cells)
        elif key.startswith("characteristics "):
            columns.setdefault(_inner_name(name, "characteristics"), cells)
    if factors and "condition" not in columns:
        columns["condition"] = pd.concat(factors, axis=1).agg(lambda row: " / ".join(row) if all(row) else "", axis=1)
    if "channel" in columns:
        columns["channel"] = columns["channel"].mask(columns["channel"].str.contains("label.free", case=False), "")
    return pd.DataFrame(columns)


def from_msstats(rows: pd.DataFrame) -> pd.DataFrame:
    """Rewrite an MSstats annotation in our layout.

    A sample is a channel of a mixture, or else a biological replicate in a condition.
    """
    rows = rows.rename(columns=lambda name: _MSSTATS_COLUMNS.get(header_key(name), name))
    if rows.columns.has_duplicates:
        raise InputError(f"several columns could be {quoted(rows.columns[rows.columns.duplicated()])}. Keep one.")
    if "channel" in rows:
        samples = rows["plex" if "plex" in rows else "run"] + "_" + rows["channel"]
        references = (rows["condition"] == "Norm").map({True: "true", False: "false"})
        return rows.assign(sample=samples.mask(rows["condition"] == "Empty", ""), reference=references)
    rows = rows.assign(sample=rows["condition"] + "_" + rows["replicate"])
    if "fraction" in rows and rows.duplicated(["sample", "fraction"]).any() and rows["fraction"].nunique() > 1:
        raise InputError(
            "the annotation does not say which fractions belong to one injection. Add the columns `sample` and "
            "`technical_replicate`."
        )
    if "fraction" in rows and rows["fraction"].nunique() > 1:
        return rows
    return rows.assign(technical_replicate=(rows.groupby("sample").cumcount() + 1).astype("str"))


def _term_name(cell: str) -> str:
    """The name in an SDRF cell such as `AC=MS:1002038;NT=label free sample`, which stands after `NT`."""
    named = re.search(r"(?:^|;)\s*NT\s*=([^;]*)", cell)
    return named[1].strip() if named else cell


def _inner_name(header: str, prefix: str) -> str:
    inner = re.search(r"\[(.*)\]", header)
    return inner[1].strip() if inner else header_key(header).removeprefix(prefix).strip()
