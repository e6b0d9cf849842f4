"""Brings an engine's own way of writing names and protein groups to ours."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.io.readers.formats.description import Format
from pepweave.io.readers.formats.scanning import Scan


def in_our_spelling(scanned: Scan, format: Format) -> Scan:
    """Apply the format's `respelled`, and name the members of a numbered group after the whole group."""
    scanned = replace(scanned, names=_respelled(scanned.names, format), runs=_respelled(scanned.runs, format))
    return replace(scanned, names=_grouped(scanned)) if "group" in scanned.names and len(scanned.name) else scanned


def _respelled(cells: pd.DataFrame, format: Format) -> pd.DataFrame:
    for role, (pattern, replacement) in format.respelled.items():
        if role in cells:
            spelled = {cell: re.sub(pattern, replacement, cell) for cell in cells[role].unique()}
            cells = cells.assign(**{role: cells[role].map(spelled).astype("str")})
    return cells


def _grouped(scanned: Scan) -> pd.DataFrame:
    """Join the proteins that have one `group` and the same quantities, which would else be tested once each."""
    names = scanned.names
    rows = names[["protein", "group"]].take(scanned.name).reset_index(drop=True)
    rows["quantities"] = pd.util.hash_pandas_object(pd.DataFrame(scanned.values), index=False)
    poor = np.zeros(len(rows), dtype=bool)
    for reason, failed in scanned.failed.items():
        poor |= failed & (reason not in ("decoy", "contaminant"))
    rows = rows[~poor & (rows["group"] != "") & (rows["protein"] != "")].drop_duplicates()
    proteins = rows.groupby("protein", as_index=False).agg({"group": "first", "quantities": frozenset})
    members = proteins.groupby(["group", "quantities"], sort=False)["protein"].transform(";".join)
    joined = names["protein"].map(dict(zip(proteins["protein"], members, strict=True)))
    return names.assign(protein=joined.fillna(names["protein"]).astype("str"))
