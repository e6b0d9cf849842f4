"""An SDRF-Proteomics sheet, rewritten in our layout."""

import re

import pandas as pd

from pepweave.errors import quoted
from pepweave.io.sheets.placeholders import is_placeholder
from pepweave.io.tables import header_key

_MISSING = ("not available", "not applicable")
_COMMENTS = {
    "comment data file": "run",
    "comment label": "channel",
    "comment fraction identifier": "fraction",
    "comment technical replicate": "technical_replicate",
}
_OURS = ("condition", "file", "plex", "fraction", "technical_replicate", "reference")  # which a user may add
_OF_A_MEASUREMENT = ("sample", "run", "channel", "file", "fraction", "technical_replicate")


def from_sdrf(rows: pd.DataFrame, notes: list[str] | None = None) -> pd.DataFrame:
    """Factors and characteristics become columns under their own names, and the factors together are `condition`."""
    notes = [] if notes is None else notes
    columns: dict[str, pd.Series] = {}
    added: dict[str, pd.Series] = {}
    factors = []
    for position, name in enumerate(rows.columns):
        cells = rows.iloc[:, position].map(_term_name)
        cells = cells.mask(cells.str.casefold().isin(_MISSING), "")
        key = header_key(name)
        if key == "source name":
            columns["sample"] = _in_one_case(cells.mask(cells.str.casefold() == "empty", ""), notes)
        elif key in _COMMENTS:
            columns.setdefault(_COMMENTS[key], cells)
        elif key.startswith("factor value "):
            factors.append(_in_one_case(cells, notes))
            columns[_inner_name(name, "factor value")] = factors[-1]
        elif key.startswith("characteristics "):
            columns.setdefault(_inner_name(name, "characteristics"), _in_one_case(cells, notes))
        elif key.replace(" ", "_") in _OURS:
            added[key.replace(" ", "_")] = cells
    columns |= added
    if factors and "condition" not in columns:
        columns["condition"] = pd.concat(factors, axis=1).agg(lambda row: " / ".join(row) if all(row) else "", axis=1)
    if "channel" in columns:
        columns["channel"] = columns["channel"].mask(columns["channel"].str.contains("label.free", case=False), "")
    mixed = any("spik" in header_key(str(factor.name)) for factor in factors)
    return _by_biological_replicate(_components_joined(pd.DataFrame(columns), notes, of_condition=mixed), notes)


def _in_one_case(cells: pd.Series, notes: list[str]) -> pd.Series:
    """SDRF's values ignore letter case, so each is spelled as where it first stands."""
    spelled = cells.groupby(cells.str.casefold().to_numpy()).transform("first")
    if len(others := cells[cells != spelled].unique()):
        notes.append(f'SDRF ignores letter case, so {quoted(others)} under "{cells.name}" is no value of its own.')
    return spelled


def _components_joined(rows: pd.DataFrame, notes: list[str], *, of_condition: bool) -> pd.DataFrame:
    """One row for each measurement. SDRF repeats it for each component of a mixture, such as a spiked compound."""
    same = [name for name in (*_OF_A_MEASUREMENT, *(() if of_condition else ("condition",))) if name in rows]
    if not (repeated := rows.duplicated(same)).any():
        return rows
    groups = rows.groupby(same, sort=False)
    for name in rows.columns.difference(same):
        if groups[name].nunique().gt(1).any():
            rows = rows.assign(**{name: groups[name].transform(lambda cells: " + ".join(sorted(set(cells) - {""})))})
    notes.append(f"{repeated.sum()} rows repeat the source, file and label of another, and were joined to it.")
    return rows[~repeated]


def _by_biological_replicate(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Where a source has several biological replicates, each is a sample."""
    column = next((name for name in rows if header_key(name) == "biological replicate"), None)
    if column is None:
        return rows
    replicates = rows[column].mask(is_placeholder(rows[column]) | (rows[column] == ""))
    counts = replicates.groupby(rows["sample"]).transform("nunique")
    several = (counts > 1) & (rows["sample"] != "") & replicates.notna()
    if "fraction" in rows:  # some sheets count a sample's fractions in this column too
        fractions = rows["fraction"].groupby(rows["sample"]).transform("nunique")
        pairs = (replicates + "\t" + rows["fraction"]).groupby(rows["sample"]).transform("nunique")
        if (numbering := several & (fractions == counts) & (pairs == counts)).any():
            names = quoted(rows["sample"][numbering].unique())
            notes.append(f"Each fraction of {names} has its own biological replicate. They are taken as fractions.")
        several &= ~numbering
    if not several.any():
        return rows
    notes.append(f"Each biological replicate of {quoted(rows['sample'][several].unique())} is a sample of its own.")
    names = rows["sample"] + "_" + replicates
    names = names.mask(names.isin(rows["sample"]), rows["sample"] + " (replicate " + replicates + ")")
    return rows.assign(sample=rows["sample"].mask(several, names))


def _term_name(cell: str) -> str:
    """The name in a cell such as `AC=MS:1002038;NT=label free sample`, which stands after `NT`."""
    named = re.search(r"(?:^|;)\s*NT\s*=([^;]*)", cell, re.IGNORECASE)
    return named[1].strip() if named else cell


def _inner_name(header: str, prefix: str) -> str:
    inner = re.search(r"\[(.*)\]", header)
    return inner[1].strip() if inner else header_key(header).removeprefix(prefix).strip()
