"""The runs and channels of a table, which name the columns of its matrix."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import Ints
from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import LABELS
from pepweave.io.readers.formats.plan import ColumnPlan
from pepweave.io.readers.formats.quantities import label_name
from pepweave.io.readers.formats.scanning import Scan, scan
from pepweave.io.tables import Table
from pepweave.matrix import Message


def check_columns_differ(table: Table, plan: ColumnPlan) -> None:
    seen: dict[tuple[str, str, str], int] = {}
    for column in plan.columns:
        first = seen.setdefault((column.run, column.channel, column.part), column.position)
        if first != column.position:
            names = quoted(table.columns[position] for position in (first, column.position))
            raise InputError(
                f"columns {first + 1} and {column.position + 1} ({names}) name one sample. Rename or remove one."
            )


def scan_runs(table: Table, plan: ColumnPlan) -> Scan:
    """Scan a table. Its long column of paths is read only if a run may be several, which repeated features show."""
    if "path" in plan.text and (plan.quantity.repeats or plan.format.repeats) == "refuse":
        scanned = scan(table, replace(plan, text={role: at for role, at in plan.text.items() if role != "path"}))
        taken = np.zeros((len(scanned.runs), len(scanned.names)), dtype=bool)
        taken[scanned.run, scanned.name] = True
        if np.count_nonzero(taken) == len(scanned.name):
            return scanned
        del scanned
    return scan(table, plan)


def tidy_runs(found: pd.DataFrame, plan: ColumnPlan) -> tuple[pd.DataFrame, Ints]:
    """The runs (with a channel, where rows have one), and which of them each found one is; -1 if it has no name."""
    if "run" not in found:
        return _labels_of_rows(found)
    if plan.format.run_suffix:
        found = found.assign(run=found["run"].str.replace(plan.format.run_suffix, "", regex=True))
    found = found.replace({"run": {"#N/A": ""}})
    for roles in (("path",), plan.format.told_apart_by):
        found = found.assign(run=_told_apart(found, roles))
    found = found.drop(columns="path", errors="ignore")
    if "channel" in found:
        found = _with_labels(found)
    keys = [role for role in ("run", "channel") if role in found]
    named = found[found["run"] != ""]
    codes = named.groupby(keys, sort=False).ngroup().reindex(found.index, fill_value=-1).to_numpy(dtype=np.int32)
    runs = named.drop_duplicates(keys).reset_index(drop=True)
    unused = [role for role in runs if role not in keys and runs[role].isin(["", "Not Defined"]).all()]
    return runs.drop(columns=unused), codes


def _with_labels(found: pd.DataFrame) -> pd.DataFrame:
    labels = found["channel"].map({each: label_name(each) for each in found["channel"].unique()})
    is_label_free = labels.isin(["", "light", "NA"]).all()
    return found.drop(columns="channel") if is_label_free else found.assign(channel=labels)


def _labels_of_rows(found: pd.DataFrame) -> tuple[pd.DataFrame, Ints]:
    """Take the labels from the rows. Where the columns name the runs, the rows may still name labels."""
    found = _with_labels(found) if "channel" in found else found
    if "channel" not in found:
        return found.head(1), np.zeros(len(found), dtype=np.int32)
    codes, labels = pd.factorize(found["channel"])
    return pd.DataFrame({"channel": labels}), codes.astype(np.int32)


def _told_apart(found: pd.DataFrame, roles: Sequence[str]) -> pd.Series:
    """The runs' names. Two folders can hold files of one name, and one wiff file a whole batch of samples."""
    runs = found["run"]
    if not (present := [role for role in roles if role in found]):
        return runs
    names = found["alias"] if "alias" in present else found[present].agg("_".join, axis=1).str.strip("_")
    # The labels of one run may well carry different conditions.
    counts = names.mask(names == "").groupby([runs, found.get("channel", runs)]).transform("nunique")
    several = (counts.groupby(runs).transform("max") > 1) & (runs != "")
    # The new names must not join what the old ones kept apart, such as a sample's fractions.
    shared = runs.groupby(runs.mask(several, names)).transform("nunique") > 1
    return runs.mask(several, names.mask(shared, names + "_" + runs))


def describe_columns(runs: pd.DataFrame, plan: ColumnPlan, *, default_run: str) -> pd.DataFrame:
    """Each run with each column of quantities. A table that names no run is named after its file."""
    headers = {
        "run": [column.run or default_run for column in plan.columns],
        "channel": [column.channel for column in plan.columns],
    }
    if any(column.condition for column in plan.columns):
        headers["condition"] = [column.condition for column in plan.columns]
    columns = pd.DataFrame({role: cells * len(runs) for role, cells in headers.items()}, dtype="str")
    return columns.assign(**dict(runs.loc[runs.index.repeat(len(plan.columns))].reset_index(drop=True).items()))


def uneven_labels(columns: pd.DataFrame) -> list[Message]:
    """Warn of runs that lack a label.

    A slip in one column's name makes it a run of its own, which nothing can safely undo.
    """
    counts = columns[columns["channel"].isin(LABELS)].groupby("run", sort=False).size()
    if not len(short := counts.index[counts < counts.max()]):
        return []
    text = f"These runs lack a label that others have: {quoted(short)}. Check the file for misspelled names."
    return [Message("warning", text)]
