"""The peptide or protein abundances of mzTab 1.0 and of its draft."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.errors import InputError, suggest
from pepweave.io.readers.export import Export, ReadOptions
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.formats.marks import filter_notes
from pepweave.io.readers.special import steps
from pepweave.io.readers.special.mztab_metadata import (
    Metadata,
    assays_of,
    describe_columns,
    metadata_of,
    q_value_column,
    units_per_minute,
)
from pepweave.io.readers.special.tagged import misplaced, section_table, tagged_lines
from pepweave.io.tables import Table, header_key
from pepweave.io.tables.records import Row
from pepweave.matrix import Message

_SECTIONS = {"peptide": ("PEH", "PEP"), "protein": ("PRH", "PRT")}  # in order of preference, like the next
_UNITS = ("assay", "sub", "study_variable")
_USED_TAGS = {"MTD", "PEH", "PEP", "PRH", "PRT"}
_OTHER_TAGS = {"COM", "PSH", "PSM", "SMH", "SML", "SFH", "SMF", "SEH", "SME"}
_REPEATED = "measurement listed again, as for another protein"
_ABUNDANCE = re.compile(r"(?:peptide|protein)_abundance_([a-z_]+)\[(\d+)\]")
_TEXT = {"protein": ["accession"], "members": ["ambiguity_members"], "description": ["description"]}
_PEPTIDE_TEXT = {"peptide": ["sequence"], "modified": ["modifications"], "charge": ["charge"], "unique": ["unique"]}
_PEPTIDE_TEXT |= {"rt": ["retention_time"], "mz": ["mass_to_charge"]}


def read_mztab(path: str | Path, options: ReadOptions) -> Export:
    notes: list[str] = []
    lines = _lines_by_tag(path, options, notes)
    metadata = metadata_of(lines["MTD"], path)
    quantity, table, positions = _chosen_quantity(path, lines, options)
    level = quantity.partition("_")[0]
    rows, values = _read_section(table, level, metadata, list(positions.values()))
    ledger = Ledger(len(rows))
    decoy = rows["decoy"].str.lower().isin(["1", "true"]).to_numpy() if "decoy" in rows else False
    steps.drop_unwanted(ledger, rows, options, decoy=decoy)
    if "q_value" in rows and options.identifications == "confident":
        ledger.drop(rows["q_value"] > options.max_q_value, f"q-value above `max_q_value` ({options.max_q_value:g})")
    ledger.check_some_left()
    if level == "peptide":
        ledger.drop(rows["measurement"][ledger.keep].duplicated().reindex(rows.index, fill_value=False), _REPEATED)
    rows = rows[ledger.keep]
    rows = rows.assign(strength=np.nansum(values[rows.index], axis=1)).sort_values("strength", ascending=False)
    rows = rows.sort_values(["feature", "protein"], kind="stable")
    values, on_scale = steps.log2_of(values[rows.index], rows, options)
    features, values, _ = steps.features_of(rows, values, ledger, repeats=steps.repeats_of(options, "sum"))
    columns = describe_columns(metadata, list(positions))
    messages = [*steps.summary("mzTab (`format: mztab`)", quantity, notes + table.notes), *on_scale]
    if "q_value" not in rows and options.identifications == "confident":
        messages += filter_notes(["q-value"], {})
    if any(len(assays_of(metadata, name)) > 1 for name in positions):
        text = "A study variable summarizes several assays, so these columns are not replicates. Export the assays."
        messages.append(Message("warning", text))
    return Export(str(path), "mztab", features, columns, values, {}, tuple(ledger.removals), tuple(messages))


def _lines_by_tag(path: str | Path, options: ReadOptions, notes: list[str]) -> dict[str, list[Row]]:
    lines: dict[str, list[Row]] = defaultdict(list)
    for row in tagged_lines(path, options, notes):
        if (tag := row.cells[0]) in _USED_TAGS:
            lines[tag].append(row)
        elif tag not in _OTHER_TAGS:
            raise misplaced(path, row, f'"{tag[:20]}" is not a kind of line in mzTab.')
    return lines


def _chosen_quantity(
    path: str | Path, lines: dict[str, list[Row]], options: ReadOptions
) -> tuple[str, Table, dict[str, int]]:
    """The quantity's name, its table, and the position of each of its columns, such as `assay[1]`."""
    offered: dict[str, tuple[Row, list[Row], dict[str, int]]] = {}
    for level, (header_tag, row_tag) in _SECTIONS.items():
        headers, rows = lines[header_tag], lines[row_tag]
        if rows and len(headers) != 1:
            raise misplaced(path, (headers or rows)[-1], f"the {row_tag} lines need exactly one {header_tag} line.")
        for unit in _UNITS if rows else ():
            if (positions := _positions(path, headers[0], unit)) and _has_values(rows, positions):
                offered[f"{level}_abundance_{unit}"] = headers[0], rows, positions
    if not offered:
        problem = "this mzTab file holds identifications only, and no abundances. Export one of type Quantification."
        raise InputError(problem, file=path)
    asked = header_key(options.quantity or "").split()
    name = next((name for name in offered if header_key(name).split()[: len(asked)] == asked), None)
    if name is None:
        raise InputError(f'there is no quantity "{options.quantity}". {suggest(options.quantity, offered)}', file=path)
    header, rows, positions = offered[name]
    return name, section_table(path, header, rows, options), positions


def _positions(path: str | Path, header: Row, unit: str) -> dict[str, int]:
    matches = ((_ABUNDANCE.fullmatch(name.lower()), position) for position, name in enumerate(header.cells))
    found = [(f"{unit}[{match[2]}]", position) for match, position in matches if match and match[1] == unit]
    if len(dict(found)) < len(found):
        raise misplaced(path, header, "two columns of abundances have the same name.")
    return dict(found)


def _has_values(rows: list[Row], positions: dict[str, int]) -> bool:
    cells = (row.cells[at] for row in rows for at in positions.values() if at < len(row.cells))
    return any(cell.lower() not in ("", "null", "nan", "0", "0.0") for cell in cells)


def _read_section(table: Table, level: str, metadata: Metadata, positions: list[int]) -> tuple[pd.DataFrame, Floats]:
    is_peptide = level == "peptide"
    decoy = [name for name in table.columns if re.match(r"opt_global_.*decoy", name.lower())]
    q_value = q_value_column(metadata, level)
    counts = {} if is_peptide else _count_columns(table)
    rows, values = steps.read_rows(
        table,
        text={**_TEXT, **(_PEPTIDE_TEXT if is_peptide else {}), **counts, "decoy": decoy},
        numbers={"q_value": [*filter(None, [q_value]), "opt_global_q-value"]},
        required=["protein", "peptide"] if is_peptide else ["protein"],
        quantities=positions,
    )
    rows = rows.replace("null", "")
    if counts:
        by_run = rows[list(counts)].apply(pd.to_numeric, errors="coerce")
        rows = rows.drop(columns=list(counts)).assign(n_peptides=by_run.max(axis=1))
    proteins = (rows["protein"] + "," + rows.get("members", "")).str.split(",")
    rows["protein"] = proteins.map(lambda members: ";".join(dict.fromkeys(filter(None, map(str.strip, members)))))
    return _peptides(rows, values, metadata) if is_peptide else rows.assign(feature=rows["protein"]), values


def _count_columns(table: Table) -> dict[str, list[str]]:
    """The columns that count a protein's peptides. Version 1.0 has one for each run, and the draft one for all."""
    for kind in ("_distinct", "_unique", "_unambiguous", ""):
        if names := [name for name in table.columns if re.fullmatch(rf"num_peptides{kind}(_ms_run.*)?", name.lower())]:
            return {name: [name] for name in names}
    return {}


def _peptides(rows: pd.DataFrame, values: Floats, metadata: Metadata) -> pd.DataFrame:
    """Describe the rows of the peptide table.

    mzTab lists a peptide once for each of its proteins. Such rows get one `measurement` and all the proteins.
    """
    feature = rows["peptide"]
    if "modified" in rows:
        feature = feature + ("[" + rows["modified"] + "]").where(~rows["modified"].isin(["", "0"]), "")
    if "charge" in rows:
        feature = feature + ("/" + rows["charge"]).str.rstrip("/")
    identity = pd.DataFrame(values).assign(feature=feature, rt=rows.get("rt", ""), mz=rows.get("mz", ""))
    measurement = identity.groupby(list(identity), dropna=False).ngroup()
    rows = rows.assign(feature=feature, measurement=measurement)
    rows["protein"] = steps.joined_proteins(rows["protein"], measurement)
    if "unique" in rows:
        rows["shared"] = rows["unique"].str.lower().isin(["0", "false"]) & ~rows["protein"].str.contains(";")
    for role, unit in {"rt": units_per_minute(metadata), "mz": 1, "charge": 1}.items():
        if role in rows:
            first = rows[role].str.replace(r"\|.*", "", regex=True).str.replace(",", ".")
            rows[role] = pd.to_numeric(first, errors="coerce").astype(float) / unit
    return rows
