"""Olink's NPX: log2 values that are normalized already, beside controls, flags and limits of detection."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.errors import quoted
from pepweave.io.readers.export import Export, Panel, ReadOptions
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.formats.scale import to_log2
from pepweave.io.readers.special.olink_layouts import Plates, read_long, read_wide
from pepweave.io.readers.special.panels import control_wells, groups_of, named, on_flags, panel_export
from pepweave.io.readers.special.signs import is_olink_header, is_olink_ids
from pepweave.io.readers.special.steps import summary
from pepweave.io.tables import NoHeader, open_table
from pepweave.matrix import Message

# In capitals only where a study might call its own control group so.
_CONTROL_WELL = re.compile(
    r"(?:CONTROL_SAMPLE|SAMPLE_CONTROL|IPC|(?i:(?:neg|negative|plate|inter-?plate)[ _]?(?:ctrl|control)|calibrator))"
    r"(?![A-Za-z])"
)
_CONTROL_ASSAY = r"(?i)^(?:inc|amp|ext|det)[a-z]*[ _](?:ctrl|control)"


def read_olink(path: str | Path, options: ReadOptions) -> Export:
    plates = _plates(path, options)
    assays, names = plates.assays, pd.Series(plates.names, dtype="str")
    values = np.where(plates.failed, np.nan, plates.values) if options.identifications == "confident" else plates.values

    def place(row: int, column: int) -> str:
        return f'sample "{names[column]}", assay "{assays["OlinkID"][row]}"'

    # The remarks on logarithms are left out: an NPX of 0 is the plate's median or its control's level, and no gap.
    logs, on_scale = to_log2(values, options.scale, native="log2", place=place)
    ledger = Ledger(len(assays))
    is_control = named(assays, "AssayType").str.contains(_CONTROL_ASSAY) | assays["Assay"].str.contains(_CONTROL_ASSAY)
    ledger.drop(is_control, "control assays", always=False)
    reagents = assays[["place"]].assign(
        feature=assays["OlinkID"],
        protein=groups_of(assays["UniProt"], otherwise=assays["OlinkID"]),
        gene=assays["Assay"],
    )

    aside = control_wells(named(plates.annotations, "SampleType"))
    aside = aside or ["control wells" * bool(_CONTROL_WELL.match(name)) for name in names]
    counted = ledger.keep[:, None] & (np.array(aside) == "") & ~np.isnan(plates.values)
    normalized = "" if "ext" in plates.quantity.lower() else "NPX is normalized already, to Olink's own controls"
    remark = f"It is on a log2 scale. {normalized}, so `normalization: none` suits it." if normalized else ""
    messages = [
        *summary("Olink NPX (`format: olink`)", plates.quantity, plates.notes, remark=remark),
        *(on_scale if options.scale not in ("auto", "log2") else []),
        *_on_quality(plates, counted, options),
        *_on_limits(plates, values, counted),
    ]
    panel = Panel(plates.names, plates.annotations, aside, normalized)
    return panel_export(
        path, "olink", options, reagents=reagents, logs=logs, ledger=ledger, panel=panel, messages=messages
    )


def _plates(path: str | Path, options: ReadOptions) -> Plates:
    def is_header(cells: list[str]) -> bool:
        return is_olink_header(cells) or is_olink_ids(cells)

    try:
        table = open_table(
            path, is_header=is_header, encoding=options.encoding, decimal=options.decimal, worksheet=options.worksheet
        )
    except NoHeader:
        return read_wide(path, options)
    return read_long(table, options) if is_olink_header(table.columns) else read_wide(path, options)


def _on_quality(plates: Plates, counted: Bools, options: ReadOptions) -> list[Message]:
    names, assays = np.array(plates.names), _titles(plates)
    fate = "count as missing" if options.identifications == "confident" else "are kept, by `identifications: all`"
    told = on_flags(names[(plates.failed & counted).any(axis=0)], f"Values that failed Olink's QC {fate}, in samples")
    if plates.sample_warned is None:
        told.append(Message("warning", "The file has no `QC Warning` or `SampleQC`, so no sample is flagged."))
    else:
        text = (
            "Samples with a QC warning from Olink are kept. Delete them from the sheet if they stand out in the report"
        )
        told += on_flags(names[(plates.sample_warned & counted).any(axis=0)], text)
    text = "Assays with a warning from Olink are kept, so check any hit among them"
    return told + on_flags(assays[(plates.assay_warned & counted).any(axis=1)], text)


def _on_limits(plates: Plates, values: Floats, counted: Bools) -> list[Message]:
    judged = counted & ~np.isnan(plates.limits) & ~np.isnan(values)
    if not judged.any():
        return []
    below, at = judged & (values < plates.limits), judged & (values == plates.limits)
    if at.sum() > max(2, 0.01 * judged.sum()) and not below.any():
        text = (
            f"{at.sum():,} values equal their limit of detection and none is below it, so they seem to have been "
            "replaced by it. That hides their scatter. Export the actual values."
        )
        return [Message("warning", text)]
    text = f"{below.sum() / judged.sum():.1%} of the values are below the limit of detection, and are kept."
    if (mostly := 2 * below.sum(axis=1) > judged.sum(axis=1)).any():
        text += f" Assays that are below it in most samples ({mostly.sum():,}): {quoted(_titles(plates)[mostly])}."
    return [Message("info", text)]


def _titles(plates: Plates) -> pd.Series:
    return (plates.assays["OlinkID"] + " " + plates.assays["Assay"]).str.strip()
