"""Census' ratios of a light and a heavy form, with a line for each spectrum below the line of its protein."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.errors import InputError, suggest
from pepweave.io.readers.export import RATIOS, Export, ReadOptions
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.special import steps
from pepweave.io.readers.special.tagged import misplaced, section_table, tagged_lines
from pepweave.io.tables import header_key
from pepweave.io.tables.records import Row

_CHANNELS = ("light", "heavy", "heavy/light")
_QUANTITIES = ("RATIO", "AREA_RATIO")
_LAYERS = ("ratio_fit", "signal_to_noise")
_TEXT = {"sequence": ["SEQUENCE"], "file": ["FILE_NAME", "FileName"], "charge": ["CS", "CHARGE", "CState"]}
_NUMBERS = {
    "light": ["SAM_INT"],
    "heavy": ["REF_INT"],
    "ratio_fit": ["DETERMINANT_FACTOR"],
    "signal_to_noise": ["SIGNAL_TO_NOISE", "SIGNAL_TO_NOISE_RATIO", "SN_RATIO", "S/N", "SN"],
}
_DIRECTION = "SAM_INT is taken as light and REF_INT as heavy, so Census' ratio is inverted to give heavy/light."


@dataclass
class _Section:
    """The lines of one kind: `S`, or `&S` for singletons."""

    header: Row | None = None
    rows: list[Row] = field(default_factory=list)
    proteins: list[str] = field(default_factory=list)


def read_census(path: str | Path, options: ReadOptions) -> Export:
    notes: list[str] = []
    sections = _sections(path, options, notes)
    quantity = _quantity(sections["S"].header, options, path)
    parts = [_spectra(path, sections, tag, quantity, options) for tag in sections if sections[tag].rows]
    rows = _named(pd.concat(parts, ignore_index=True))
    ledger = Ledger(len(rows))
    steps.drop_unwanted(ledger, rows, options)
    ledger.drop(rows["file"] == "", "no run or sample name", always=False)
    ledger.check_some_left()
    best_first = rows[ledger.keep].sort_values([name for name in ("ratio_fit", "ratio") if name in rows])[::-1]
    distinct = best_first.drop_duplicates("measurement")
    ledger.drop(~rows.index.isin(distinct.index), "repeat of a sequence and its pair of intensities")
    rows = distinct.sort_values(["feature", "protein"], kind="stable")
    rows["run"], runs = pd.factorize(rows["file"], sort=True)
    channels = [name for name in _CHANNELS if name in rows or name in RATIOS]
    ratios = np.isin(channels, RATIOS)
    values, on_scale = steps.log2_of(_linear_values(rows), rows, options, ratios=ratios)
    values[:, ratios] *= -1
    repeats = steps.repeats_of(options, "keep")
    if repeats == "keep":
        rows["feature"] += "#" + _ranks(rows, values, ratios).astype("str")
        order = np.argsort(rows["feature"].to_numpy(), kind="stable")
        rows, values = rows.iloc[order], values[order]
    features, values, layers = steps.features_of(rows, values, ledger, repeats=repeats, ratios=ratios, layers=_LAYERS)
    layers = {name: np.where(np.isnan(values), np.nan, layer) for name, layer in layers.items()}
    columns = pd.DataFrame({"run": runs.repeat(len(channels)), "channel": channels * len(runs)})
    messages = (*steps.summary("Census (`format: census`)", quantity, notes, remark=_DIRECTION), *on_scale)
    return Export(str(path), "census", features, columns, values, layers, tuple(ledger.removals), messages)


def _sections(path: str | Path, options: ReadOptions, notes: list[str]) -> dict[str, _Section]:
    sections = {"S": _Section(), "&S": _Section()}
    group: list[str] = []
    previous, locus = "", 1
    for row in tagged_lines(path, options, notes):
        tag, names = row.cells[0], [cell.upper() for cell in row.cells[1:]]
        if tag == "H":
            if "SEQUENCE" in names and names[0] in ("SLINE", "&SLINE"):
                section = sections[names[0].removesuffix("LINE")]
                if section.rows and section.header and section.header.cells != row.cells[1:]:
                    raise misplaced(path, row, "these columns differ from those named above.")
                section.header = Row(row.line, row.cells[1:])
            locus = names.index("LOCUS") if "LOCUS" in names else locus
        elif tag == "P" and len(row.cells) > locus:
            group = [*(group if previous == "P" else ()), row.cells[locus]]  # proteins with the same peptides
        elif tag in sections and group:
            sections[tag].rows.append(row)
            sections[tag].proteins.append(";".join(sorted(set(group))))
        else:
            raise misplaced(path, row, f'"{tag[:20]}" starts no header, protein or spectrum below a protein.')
        previous = tag
    if sections["S"].header is None or not any(section.rows for section in sections.values()):
        raise InputError('there are no "S" lines with an "H SLINE" line that names their columns. Export it again.')
    return sections


def _quantity(header: Row | None, options: ReadOptions, path: str | Path) -> str:
    keys = set(map(header_key, header.cells if header else ()))
    offered = [name for name in _QUANTITIES if header_key(name) in keys]
    if not offered:
        raise InputError('there is no column "RATIO" or "AREA_RATIO". Export light and heavy pairs.', file=path)
    for name in offered:
        if options.quantity is None or header_key(options.quantity) == header_key(name):
            return name
    raise InputError(f'there is no quantity "{options.quantity}". {suggest(options.quantity, offered)}', file=path)


def _spectra(
    path: str | Path, sections: dict[str, _Section], tag: str, quantity: str, options: ReadOptions
) -> pd.DataFrame:
    section = sections[tag]
    header = section.header or sections["S"].header
    assert header is not None
    table = section_table(path, header, section.rows, options)
    numbers = _NUMBERS | {"ratio": [quantity]}
    rows, _ = steps.read_rows(table, text=_TEXT, numbers=numbers, required=["sequence", "file"])
    rows = rows.assign(protein=section.proteins, singleton=tag == "&S")
    return rows.assign(ratio=np.nan, ratio_fit=np.nan) if tag == "&S" else rows


def _named(rows: pd.DataFrame) -> pd.DataFrame:
    """Adds each line's feature, its run as `file`, and a `measurement` that repeated lines share."""
    spectrum = rows["file"].str.extract(r"^(.*)\.\d+\.\d+\.(\d+)(?:\.dta)?$")
    charge = spectrum[1].fillna(rows.get("charge", "")).fillna("")
    if spectrum[1].notna().any() and (cut := (charge == "") & (rows["file"] != "")).any():
        problem = "FILE_NAME does not end in scans and a charge, as in the other lines. Export the file again."
        raise InputError(problem, place=rows["place"][cut].iloc[0])
    modified = rows["sequence"].str.replace(r"^[A-Z*-]\.(.+)\.[A-Z*-]$", r"\1", regex=True)
    rows = rows.assign(
        file=spectrum[0].fillna(rows["file"]),
        feature=modified + ("/" + charge).str.rstrip("/"),
        modified=modified,
        peptide=modified.str.replace(r"\([^)]*\)|\[[^\]]*\]|[^A-Z]", "", regex=True),
        charge=pd.to_numeric(charge, errors="coerce").astype(float),
    )
    pair = [name for name in ("light", "heavy") if name in rows]
    has_pair = (rows[pair] > 0).any(axis=1)
    identity = rows[["file", "feature", *pair]].assign(ratio=rows["ratio"].mask(has_pair))
    measurement = identity.groupby(list(identity), dropna=False).ngroup()
    return rows.assign(measurement=measurement, protein=steps.joined_proteins(rows["protein"], measurement))


def _linear_values(rows: pd.DataFrame) -> Floats:
    """Light, heavy and Census' light/heavy. A singleton's weaker form is noise, and a ratio of -1 is none."""
    values = rows[[name for name in ("light", "heavy") if name in rows]]
    weaker = values.lt(values.max(axis=1), axis=0).to_numpy(dtype=bool) & rows[["singleton"]].to_numpy()
    return np.column_stack([np.where(weaker, np.nan, values), rows["ratio"].where(rows["ratio"] > 0)])


def _ranks(rows: pd.DataFrame, values: Floats, ratios: Bools) -> pd.Series:
    """A feature's measurements in a run, counted from the strongest, so that the order of lines does not matter."""
    strength = -np.nansum(np.exp2(values[:, ~ratios]), axis=1)
    ordered = rows.assign(strength=strength).sort_values(["strength", "measurement"])
    return ordered.groupby(["feature", "protein", "run"]).cumcount() + 1
