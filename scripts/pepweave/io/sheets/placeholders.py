"""Cells of a sheet that stand for "no value", such as the NA that R writes."""

import pandas as pd

from pepweave.errors import quoted
from pepweave.io.readers.export import LABELS
from pepweave.io.tables.numbers import MISSING

# "Na" is sodium, and "Nan" a name, so the short ones count only as programs spell them.
_SURE = r"NA|na|NaN|nan|NULL|(?i:n/a|n\.a\.?|<NA>|not available|not applicable)|\\N"
_SPREADSHEET_ERRORS = [spelling for spelling in MISSING if spelling.startswith("#")]
_DOUBTFUL = ("null", "unknown", "missing", "n.d.", "?", ".", "--")  # "none", "ND" and "-" are usual names of controls
_UNUSED = ("", "empty", "unused", "none", "-", *_DOUBTFUL)
_NAMES = ("sample", "run", "condition", *LABELS)
_NEVER_GROUPS = ("channel", "file", "plex", "fraction", "technical_replicate", "reference")


def is_placeholder(cells: pd.Series) -> pd.Series:
    return cells.str.fullmatch(_SURE) | cells.isin(_SPREADSHEET_ERRORS)


def may_be_placeholder(cells: pd.Series) -> pd.Series:
    return is_placeholder(cells) | cells.str.casefold().isin(_DOUBTFUL)


def says_unused(cells: pd.Series) -> pd.Series:
    return is_placeholder(cells) | cells.str.casefold().isin(_UNUSED)


def without_placeholders(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Empty the placeholders, but for those that may be real names."""
    marked = rows.apply(is_placeholder)
    real = ~marked & (rows != "")
    for name in rows.columns[marked.any()]:
        if name in LABELS:  # a third label that the run lacks
            marked[name] &= real[rows.columns.intersection(LABELS)].sum(axis=1) > 1
        elif name == "run":  # an export may have a run of that name, but only one
            marked[name] &= marked[name].all()
        elif name in _NAMES or (name not in _NEVER_GROUPS and rows[name][real[name]].nunique() == 1):
            marked[name] = False  # beside a single other value, it is the other group
    if len(columns := rows.columns[marked.any()]):
        spellings = dict.fromkeys(cell for name in columns for cell in rows[name][marked[name]])
        notes.append(f"{quoted(spellings)} counts as an empty cell under {quoted(columns)}.")
    return rows.mask(marked, "")


def unused_channels(rows: pd.DataFrame) -> pd.Series:
    """The channels whose `sample` is empty or a placeholder. One in a condition of named samples is a sample too."""
    if "channel" not in rows:
        return pd.Series(False, index=rows.index)
    unused = says_unused(rows["sample"])
    if "condition" in rows:
        in_use = rows["condition"][~unused & ~says_unused(rows["condition"])]
        unused &= (rows["sample"] == "") | ~rows["condition"].isin(in_use)
    return unused & (rows["channel"] != "") & ~is_placeholder(rows["channel"])
