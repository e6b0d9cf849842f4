"""What Olink, SomaScan and GCT share: a row for each reagent, and samples that the file itself describes."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.errors import InputError, quoted, suggest
from pepweave.io.readers.export import Export, Panel, ReadOptions
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.special.steps import features_of, repeats_of
from pepweave.io.tables import header_key
from pepweave.io.tables.numbers import MISSING
from pepweave.matrix import Message

_BETWEEN_NAMES = re.compile(r"[\s,;|]+|(?<=\d)_(?=[A-Z]\d[A-Z\d]{3}\d)")  # Olink joins accessions by "_"


def panel_export(
    path: str | Path,
    name: str,
    options: ReadOptions,
    *,
    reagents: pd.DataFrame,
    logs: Floats,
    ledger: Ledger,
    panel: Panel,
    messages: Iterable[Message],
) -> Export:
    """`reagents` has `feature`, `protein`, `gene` and `place` for each row of `logs`, the dropped ones too."""
    if "" in panel.names:
        raise InputError(f"sample {panel.names.index('') + 1} of {len(panel.names)} has no name. Give it one.")
    if np.isnan(logs).all():
        raise InputError("the table holds no quantities: every one is missing. Export it with them.")
    ledger.drop(reagents["feature"] == "", "no identifier", always=False)
    ledger.drop(np.isnan(logs).all(axis=1), "no value in any sample", always=False)
    ledger.check_some_left()
    repeats = repeats_of(options, "refuse")
    features, values, _ = features_of(reagents[ledger.keep], logs[ledger.keep], ledger, repeats=repeats)
    runs = _run_names(panel.names)
    empty = np.count_nonzero(~np.isnan(values), axis=0) == 0
    aside = [why or "without a value" * bool(is_empty) for why, is_empty in zip(panel.set_aside, empty, strict=True)]
    panel = Panel(panel.names, panel.annotations, aside, panel.normalized)
    told = (*messages, *_on_samples(panel, runs), *_on_proteins(features))
    columns = pd.DataFrame({"run": runs, "channel": ""}, dtype="str")
    return Export(str(path), name, features, columns, values, {}, tuple(ledger.removals), told, panel)


def named(table: pd.DataFrame, *names: str) -> pd.Series:
    """The first of these columns that the table has, however it is spaced. Empty cells if it has none."""
    keys = [squeezed(str(name)) for name in table.columns]
    found = next((keys.index(key) for key in map(squeezed, names) if key in keys), None)
    return pd.Series("", index=table.index, dtype="str") if found is None else table.iloc[:, found]


def squeezed(name: str) -> str:
    return header_key(name).replace(" ", "")


def groups_of(cells: pd.Series, *, otherwise: pd.Series | str = "") -> pd.Series:
    """Lists of accessions or genes, joined by ";"."""
    cells = cells.mask(cells.isin(MISSING), "")
    joined = cells.map(lambda cell: ";".join(filter(None, _BETWEEN_NAMES.split(cell)))).astype("str")
    return joined.where(joined != "", otherwise)


def control_wells(types: pd.Series) -> list[str] | None:
    """Why each well is no sample of the study, by the maker's types. None if the column holds something else."""
    types = types.str.casefold()
    if not (types == "sample").any():
        return None
    return ["" if kind in ("sample", "") else "control wells" for kind in types]


def on_flags(names: Iterable[str], text: str) -> list[Message]:
    """A warning that ends with the names, if there are any."""
    names = list(dict.fromkeys(names))
    return [Message("warning", f"{text} ({len(names):,}): {quoted(names, most=20)}.")] if names else []


def check_quantity(options: ReadOptions, only: str) -> None:
    if options.quantity and squeezed(options.quantity) != squeezed(only):
        raise InputError(f'there is no quantity "{options.quantity}". {suggest(options.quantity, [only])}')


def _run_names(names: Sequence[str]) -> list[str]:
    """Wells of one name are numbered, the first too, so that a sheet cannot take one of them unawares."""
    runs = pd.Series(names, dtype="str")
    while (twice := runs.duplicated(keep=False)).any():
        runs = runs.mask(twice, runs + " #" + (runs.groupby(runs).cumcount() + 1).astype("str"))
    return runs.tolist()


def _on_samples(panel: Panel, runs: Sequence[str]) -> list[Message]:
    wells = pd.DataFrame({"name": panel.names, "run": runs, "why": panel.set_aside})
    told = [
        Message("info", f"Best left out of the sheet, as {why} ({len(own):,}): {quoted(own['run'])}.")
        for why, own in wells[wells["why"] != ""].groupby("why", sort=False)
    ]
    again = wells["run"][(wells["name"] != wells["run"]) & (wells["why"] == "")]
    return told + on_flags(again, "Samples that share a name are numbered in the file's order")


def _on_proteins(features: pd.DataFrame) -> list[Message]:
    several = features["protein"][features["protein"].duplicated()].nunique()
    text = (
        f"Proteins with several rows: {several:,}. These may measure different forms or sites, and are combined like "
        "peptides unless the analysis has `level: feature`."
    )
    return [Message("info", text)] if several else []
