"""GCT 1.2 and 1.3: a matrix whose second line gives its size, with descriptions of its rows and columns."""

import re
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.errors import InputError
from pepweave.io.readers.export import Export, Panel, ReadOptions
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.formats.scale import looks_logged, to_log2
from pepweave.io.readers.special.grid import Numbers, grid_rows, rows_until
from pepweave.io.readers.special.panels import check_quantity, named, panel_export
from pepweave.io.readers.special.signs import is_gct_version
from pepweave.io.readers.special.steps import drop_unwanted
from pepweave.io.tables.headers import extent
from pepweave.io.tables.layout import too_long
from pepweave.io.tables.records import Row
from pepweave.io.tables.table import fitted
from pepweave.matrix import Message

_GAP = -666  # the Connectivity Map's mark for anything unknown
_UNKNOWN = ["-666", "-666.0", "na", "NA", "NaN", "nan"]
_PROTEIN = ("pr_uniprot_id", "uniprot_id", "uniprot", "accession_number", "accession", "protein_id", "protein")
_GENE = ("pr_gene_symbol", "gene_symbol", "gene_name", "gene_names", "gene", "genes")
_NEGATIVE_SHARE = 0.01  # fewer negative values may be a background that was subtracted


def read_gct(path: str | Path, options: ReadOptions) -> Export:
    check_quantity(options, "value")
    notes: list[str] = []
    rows = grid_rows(path, options, notes, is_key=lambda cells: len(_sizes(cells)) in (2, 4))
    version = rows_until(rows, is_gct_version, lacking='no line says "#1.2" or "#1.3", as the first of a GCT does.')[-1]
    sized, header = (next(rows, Row(version.line + 1, [""])) for _ in range(2))
    n_rows, n_samples, row_fields, sample_fields = _checked_sizes(sized, header, is_old=version.cells[0][-1] == "2")
    first, width = 1 + row_fields, 1 + row_fields + n_samples
    names = header.cells[first:width]

    described = list(islice(rows, sample_fields))
    if long := next((row for row in described if extent(row.cells) > width), None):
        raise too_long(long, width)
    annotations = pd.DataFrame(
        [fitted(row.cells, width)[first:] for row in described], [row.cells[0] for row in described], range(n_samples)
    ).T.astype("str")
    numbers, fields, places = Numbers(range(first, width), names, width=width), [], []
    for row in rows:
        numbers.add(row)
        fields.append(row.cells[:first])
        places.append(f"line {row.line}")
    if len(fields) != n_rows:
        raise InputError(
            f"the size given here is {n_rows:,} rows, but the table has {len(fields):,}. If the file was cut short, "
            "copy it again. If you added or deleted rows, correct this line.",
            place=f"line {sized.line}",
        )
    values = numbers.values(options.decimal)
    values = np.where(values == _GAP, np.nan, values)
    native, on_scale = _scale(values, annotations) if options.scale == "auto" else ("linear", [])
    logs, on_logs = to_log2(values, options.scale, native=native, place=numbers.place)

    reagents = _features(pd.DataFrame(fields, columns=header.cells[:first], dtype="str")).assign(place=places)
    ledger = Ledger(len(reagents))
    drop_unwanted(ledger, reagents, options)
    told = [Message("info", each) for each in (f"Read as GCT {version.cells[0][1:]} (`format: gct`).", *notes)]
    panel = Panel(names, annotations.replace(_UNKNOWN, ""), [""] * n_samples)
    messages = [*told, *on_scale, *on_logs]
    return panel_export(
        path, "gct", options, reagents=reagents, logs=logs, ledger=ledger, panel=panel, messages=messages
    )


def _sizes(cells: list[str]) -> list[int]:
    words = " ".join(cells).split() if extent(cells) <= 4 else []
    found = [re.fullmatch(r"([0-9]{1,9})(?:[.,]0+)?", word) for word in words]
    return [int(match[1]) for match in found if match] if all(found) else []


def _checked_sizes(sized: Row, header: Row, *, is_old: bool) -> list[int]:
    """The numbers of rows and of samples, and of the fields that describe each."""
    sizes, place = _sizes(sized.cells), f"line {sized.line}"
    if len(sizes) == 2:
        sizes += [1 if is_old else 0, 0]  # version 1.2 has a `Description`
    if len(sizes) != 4 or not sizes[1]:
        raise InputError("this line must give the numbers of rows and of samples. Export the file again.", place=place)
    if (found := extent(header.cells) - 1 - sizes[2]) != sizes[1]:
        raise InputError(
            f"the size given here is {sizes[1]:,} samples after {1 + sizes[2]} columns of descriptions, but the header "
            f"has {max(found, 0):,}. If you added or deleted columns, correct this line.",
            place=place,
        )
    return sizes


def _scale(values: Floats, annotations: pd.DataFrame) -> tuple[str, list[Message]]:
    """The format has no scale of its own, but the Broad Institute's `provenance_code` has L2X for a log2 transform."""
    if named(annotations, "provenance_code").str.contains("L2X").all():
        return "log2", []
    if np.count_nonzero(values < 0) > _NEGATIVE_SHARE * np.isfinite(values).sum() or looks_logged(values):
        text = (
            "A GCT does not state its scale. These values look like logarithms, and were taken as log2. Confirm or "
            "correct that with the dataset's `scale`. If they are z-scores, the changes are not fold changes."
        )
        return "log2", [Message("warning", text)]
    text = "A GCT does not state its scale. These values were taken as linear; if they are not, set `scale`."
    return "linear", [Message("info" if np.nanmax(values, initial=0) > 50 else "warning", text)]


def _features(fields: pd.DataFrame) -> pd.DataFrame:
    ids, others = fields.iloc[:, 0], fields.iloc[:, 1:].replace(_UNKNOWN, "")
    protein, gene = named(others, *_PROTEIN), named(others, *_GENE)
    in_description = named(others, "Description").str.extract(r"\bGN=(\S+)", expand=False).fillna("")
    return pd.DataFrame(
        {"feature": ids, "protein": protein.where(protein != "", ids), "gene": gene.where(gene != "", in_description)}
    )
