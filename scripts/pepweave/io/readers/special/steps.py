"""The steps from a table to features that the three readers share."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.errors import InputError, quoted
from pepweave.io.readers.accessions import is_contaminant, is_decoy
from pepweave.io.readers.export import ReadOptions, feature_table
from pepweave.io.readers.formats.assembly import Rows, assemble
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.formats.scale import to_log2
from pepweave.io.tables import Table
from pepweave.matrix import Message

Names = Mapping[str, Sequence[str]]  # for each role, the headers that it may have


def read_rows(
    table: Table, *, text: Names, numbers: Names, required: Sequence[str], quantities: Sequence[int] = ()
) -> tuple[pd.DataFrame, Floats]:
    """The roles that the table has, with each row's `place` and perhaps `gene`, and its quantities as written."""
    words, figures = (
        {role: position for role, names in each.items() if (position := table.find(*names)) is not None}
        for each in (text, numbers)
    )
    if absent := [text[role][0] for role in required if role not in words]:
        raise InputError(f"there is no column {quoted(absent)}. Export the table with it.", file=table.path)
    batch = table.read(words.values(), [*figures.values(), *quantities])
    rows = pd.DataFrame({role: batch.text[position].to_pandas().astype("str") for role, position in words.items()})
    rows = rows.assign(**{role: batch.numbers[position] for role, position in figures.items()})
    if "description" in rows:
        rows["gene"] = rows["description"].str.extract(r"\bGN=(\S+)", expand=False).fillna("")
    values = np.array([batch.numbers[position] for position in quantities]).reshape(len(quantities), batch.size).T
    return rows.assign(place=pd.Series(map(batch.place, range(batch.size)), dtype="str")), values


def log2_of(
    values: Floats, rows: pd.DataFrame, options: ReadOptions, *, ratios: Bools | None = None
) -> tuple[Floats, list[Message]]:
    logs, messages = to_log2(values, options.scale, ratios=ratios, place=lambda row, _: rows["place"].iloc[row])
    if np.isnan(logs).all():
        raise InputError("the table holds no quantities: every one is missing or zero. Export it with them.")
    return logs, messages


def drop_unwanted(ledger: Ledger, rows: pd.DataFrame, options: ReadOptions, *, decoy: Bools | bool = False) -> None:
    """Drop decoys, contaminants, and rows that lack a name or a protein."""
    ledger.check_some_left()
    proteins = rows["protein"]
    ledger.drop_marked(options, decoy=is_decoy(proteins) | decoy, contaminant=is_contaminant(proteins))
    ledger.drop(rows.get("peptide", proteins) == "", "no identifier", always=False)
    if options.identifications == "confident":
        ledger.drop(proteins == "", "no protein", always=False)


def joined_proteins(proteins: pd.Series, measurement: pd.Series) -> pd.Series:
    """For each row, all the proteins under which its measurement is listed."""
    several = proteins.groupby(measurement).transform("nunique") > 1
    groups = proteins[several].groupby(measurement[several])
    joined = groups.agg(lambda each: ";".join(sorted(set(";".join(each).split(";")) - {""})))
    return proteins.mask(several, measurement.map(joined))


def features_of(
    rows: pd.DataFrame,
    values: Floats,
    ledger: Ledger,
    *,
    repeats: str,
    ratios: Bools | None = None,
    layers: Sequence[str] = (),
) -> tuple[pd.DataFrame, Floats, dict[str, Floats]]:
    """Kept rows as features, each described by its first row. Rows with a `run` number hold only that run's values."""
    codes = rows.groupby(["feature", "protein"], sort=False).ngroup().to_numpy(dtype=np.intp)
    features = rows.drop_duplicates(["feature", "protein"]).reset_index(drop=True)
    runs = rows["run"].to_numpy(dtype=np.intp) if "run" in rows else np.zeros(len(rows), dtype=np.intp)
    return assemble(
        Rows(codes, runs, values, {name: rows[name].to_numpy(dtype=float) for name in layers if name in rows}),
        feature_table(features.assign(gene=features.get("gene", ""))),
        ledger,
        runs=int(runs.max()) + 1,
        repeats=repeats,
        ratios=ratios,
        place=lambda row: rows["place"].iloc[row],
    )


def repeats_of(options: ReadOptions, default: str) -> str:
    return default if options.repeats == "auto" else options.repeats


def summary(title: str, quantity: str, notes: Sequence[str], *, remark: str = "") -> list[Message]:
    text = f'Read as {title}. The quantity is "{quantity}". {remark}'.strip()
    return [Message("info", each) for each in (text, *notes)]
