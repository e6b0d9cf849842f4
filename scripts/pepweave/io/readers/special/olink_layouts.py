"""Olink's two layouts, the wide one of NPX Manager and Signature and the long one, brought to one form."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.errors import InputError, quoted, suggest
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.limits import check_size
from pepweave.io.readers.special.grid import Numbers, grid_rows, rows_until
from pepweave.io.readers.special.panels import check_quantity, named, squeezed
from pepweave.io.readers.special.signs import is_olink_ids
from pepweave.io.tables import Table, parse_numbers
from pepweave.io.tables.headers import extent
from pepweave.io.tables.records import Row
from pepweave.io.tables.table import fitted

_FOOTER = re.compile(
    r"(max|plate)?(lod|lql)|[lu]loq|missing(data)?freq\w*|normali[sz]ation|assaywarning|\w+quantifiablelevel"
)
_OTHER_VALUES = re.compile(r"\b(ct|quant\w*)[ _]data\b|^unit$", re.IGNORECASE)
_ACCESSION = r"[A-Z]\d[A-Z\d]{3}\d"
_LIMITS = ("LOD", "Plate LOD", "Max LOD", "LOD NPX")
_SAMPLE_QC, _ASSAY_QC = ("QC_Warning", "SampleQC"), ("Assay_Warning", "AssayQC")
_OF_ASSAYS = ("OlinkID", "UniProt", "Assay", "AssayType", "Panel")
# The long layout's own columns that say nothing about a sample.
_OF_VALUES = re.compile(
    r"\w*(npx|lod|loq|lql|version|cv)\w*|count|missingfreq|block\w*|panellotnr|normalization|dataanalysisrefid|"
    r"qcdeviation\w*|quantifiedvalue|unit|\w*blockqc\w*|assayqcwarn|"
)
_WARNED, _FAILED = "(?i)warn", "(?i)fail|exclu"


@dataclass(frozen=True, eq=False)
class Plates:
    """The arrays are assays x wells."""

    quantity: str
    assays: pd.DataFrame  # text: `OlinkID`, `place`, and those of `_OF_ASSAYS` that the file has
    names: list[str]  # of the wells
    annotations: pd.DataFrame
    values: Floats
    limits: Floats  # of detection, NaN where unknown
    sample_warned: Bools | None  # None if the file has no such flag
    assay_warned: Bools
    failed: Bools
    notes: list[str]


def read_wide(path: str | Path, options: ReadOptions) -> Plates:
    check_quantity(options, "NPX")
    notes: list[str] = []
    rows = grid_rows(path, options, notes, is_key=is_olink_ids)
    top = rows_until(
        rows, is_olink_ids, lacking='there is neither a row "OlinkID" nor columns "SampleID" and "OlinkID".'
    )
    width = max(extent(row.cells) for row in top)
    fields = pd.DataFrame({row.cells[0]: fitted(row.cells, width) for row in top}, dtype="str").iloc[1:]
    ids = named(fields, "OlinkID")
    is_assay = ids.str.match("(?i)OID") | named(fields, "Uniprot ID", "UniProt").str.match(_ACCESSION)
    positions = fields.index[is_assay].tolist()
    ids = ids.where(ids != "", named(fields, "Assay"))[is_assay].tolist()

    _check_holds_npx(top)
    numbers, wells, footer = Numbers(positions, ids, width=width), [], list[Row]()
    others = [0, *fields.index[~is_assay]]
    for row in rows:
        if _FOOTER.fullmatch(squeezed(row.cells[0])):
            footer.append(row)
        elif extent(row.cells) > 1:
            _check_holds_npx([Row(row.line, row.cells[:1])])
            if footer:
                problem = f'"{row.cells[0]}" stands under the row "{footer[0].cells[0]}". Move it up if it is a sample.'
                raise InputError(f"{problem} Otherwise delete the row.", place=f"line {row.line}")
            numbers.add(row)
            cells = fitted(row.cells, width)
            wells.append([cells[position] for position in others])
    values = numbers.values(options.decimal, missing=["no data"]).T
    described = pd.DataFrame(wells, columns=others, dtype="str")

    assays = pd.DataFrame(
        {
            "OlinkID": ids,
            "UniProt": named(fields, "Uniprot ID", "UniProt")[is_assay].tolist(),
            "Assay": named(fields, "Assay")[is_assay].tolist(),
            "place": [f"column {position + 1}" for position in positions],
        },
        dtype="str",
    )
    panels, titles = named(fields, "Panel"), named(fields, "Assay")[~is_assay]
    flags = titles.index[titles.map(squeezed) == "qcwarning"]
    warned, failed, assay_warned = (np.zeros(values.shape, dtype=bool) for _ in range(3))
    for position in flags:
        own = (panels[is_assay] == panels[position]).to_numpy()[:, None]
        warned |= own & described[position].str.contains(_WARNED).to_numpy()
        failed |= own & described[position].str.contains(_FAILED).to_numpy()
    limits = np.full(len(ids), np.nan)
    for row in footer:
        cells = pd.Series(fitted(row.cells, width), dtype="str")[positions]
        if squeezed(row.cells[0]).endswith("lod"):  # with one for each plate, the highest
            limits = np.fmax(limits, _limits(cells.tolist(), options, notes))
        elif squeezed(row.cells[0]) == "assaywarning":
            assay_warned |= cells.str.contains(_WARNED).to_numpy()[:, None]
    titles = (titles + " " + named(fields, "Uniprot ID")[~is_assay]).str.strip()  # as in "QC Deviation", "Inc Ctrl"
    titles = titles.mask(titles.duplicated(keep=False) & (titles != ""), titles + " " + panels[~is_assay])
    annotations = described.iloc[:, 1:].set_axis(titles.tolist(), axis=1)
    return Plates(
        "NPX",
        assays,
        described[0].tolist(),
        annotations.loc[:, annotations.columns != ""],
        values,
        np.broadcast_to(limits[:, None], values.shape),
        warned if len(flags) else None,
        assay_warned,
        failed,
        notes,
    )


def read_long(table: Table, options: ReadOptions) -> Plates:
    keys = [squeezed(name) for name in table.columns]
    quantities = [
        name for name, key in zip(table.columns, keys, strict=True) if key.endswith("npx") and "lod" not in key
    ]
    wanted = options.quantity or "NPX"
    if (position := table.find(wanted)) is None or table.columns[position] not in quantities:
        remedy = f"Name one in `quantity`. {suggest(wanted, quantities)}" if quantities else "Export the NPX values."
        raise InputError(f'"{wanted}" is not a column of NPX values in this Olink table. {remedy}')
    limit = next((keys.index(key) for key in map(squeezed, _LIMITS) if key in keys and squeezed(wanted) == "npx"), None)
    texts = [at for at, key in enumerate(keys) if at == limit or not _OF_VALUES.fullmatch(key)]
    batch = table.read(texts, [position])
    if not batch.size:
        raise InputError("the table has a header but no rows. Export it again.")
    rows = pd.DataFrame({at: batch.text.pop(at).dictionary_encode().to_pandas() for at in texts})
    rows.columns = pd.Index([table.columns[at] for at in texts])
    for name in ("SampleID", "OlinkID"):
        if (empty := named(rows, name) == "").any():
            raise InputError(
                f'this row has no "{name}". Fill it in, or delete the row.', place=batch.place(empty.argmax())
            )

    assay, well = pd.factorize(named(rows, "OlinkID"))[0], _wells(rows)
    first_of_assay, first_of_well = (np.unique(codes, return_index=True)[1] for codes in (assay, well))
    check_size(len(first_of_assay), len(first_of_well))

    def spread(cells: np.ndarray, otherwise: float) -> np.ndarray:
        matrix = np.full((len(first_of_assay), len(first_of_well)), otherwise, dtype=cells.dtype)
        matrix[assay, well] = cells
        return matrix

    def marked(names: Sequence[str], mark: str) -> Bools:
        return spread(named(rows, *names).str.contains(mark).to_numpy(bool), False)

    limits = np.full(batch.size, np.nan)
    if limit is not None:
        codes, spelled = pd.factorize(rows.iloc[:, texts.index(limit)])
        limits = _limits(list(spelled), options, table.notes)[codes]
    assays = pd.DataFrame({name: named(rows, name).iloc[first_of_assay].tolist() for name in _OF_ASSAYS}, dtype="str")
    not_of_samples = set(map(squeezed, ("SampleID", *_OF_ASSAYS, *_ASSAY_QC, *_LIMITS)))
    described = rows.loc[:, [squeezed(name) not in not_of_samples for name in rows.columns]]
    return Plates(
        table.columns[position],
        assays.assign(place=[batch.place(row) for row in first_of_assay]),
        named(rows, "SampleID").iloc[first_of_well].tolist(),
        _of_wells(described, well, len(first_of_well)),
        spread(batch.numbers[position], np.nan),
        spread(limits, np.nan),
        marked(_SAMPLE_QC, _WARNED) if (named(rows, *_SAMPLE_QC) != "").any() else None,
        marked(_ASSAY_QC, _WARNED),
        marked(_SAMPLE_QC, _FAILED) | marked(_ASSAY_QC, _FAILED),
        table.notes,
    )


def _check_holds_npx(rows: Sequence[Row]) -> None:
    """The same layout is used for Ct values, which fall as a protein rises, and for concentrations."""
    for row in rows:
        if _OTHER_VALUES.search(row.cells[0]):
            problem = f"this Olink table has {quoted(row.cells[:1])}, so it does not hold NPX. Export the NPX values."
            raise InputError(problem, place=f"line {row.line}")


def _limits(cells: list[str], options: ReadOptions, notes: list[str]) -> Floats:
    """Limits of detection change no value, so an odd cell among them stops nothing."""
    try:
        return parse_numbers(cells, decimal=options.decimal)
    except InputError as error:
        notes.append(f"The limits of detection were not read: {error.problem}")
        return np.full(len(cells), np.nan)


def _wells(rows: pd.DataFrame) -> np.ndarray:
    """A number for each measurement of a sample. Its panels lie on different plates, so those alone make no repeat."""
    roles = {"sample": ["SampleID"], "assay": ["OlinkID"], "panel": ["Panel"], "plate": ["PlateID"]}
    roles["well"] = ["WellID", "Index"]
    keys = pd.DataFrame({role: pd.factorize(named(rows, *names))[0] for role, names in roles.items()})
    again = keys[keys["sample"].isin(keys["sample"][keys.duplicated(["sample", "assay"])])]
    again = again.assign(copy=again.groupby(list(roles)).cumcount())
    order = again.groupby(["sample", "panel", "plate", "well", "copy"], sort=False).ngroup()
    keys["repeat"] = order.groupby([again["sample"], again["panel"]]).rank(method="dense")
    return keys.groupby(["sample", "repeat"], sort=False, dropna=False).ngroup().to_numpy()


def _of_wells(described: pd.DataFrame, well: np.ndarray, count: int) -> pd.DataFrame:
    """The columns that describe the wells. Where a well's panels differ, as in their plates, its cell lists each."""
    kept = []
    for name, cells in described.items():
        pairs = pd.DataFrame({"well": well, "cell": cells}).drop_duplicates()
        if len(pairs) == count or squeezed(str(name)) in map(squeezed, ("PlateID", *_SAMPLE_QC)):
            pairs = pairs.astype({"cell": "str"}).sort_values("cell")
            kept.append(pairs.groupby("well")["cell"].agg(";".join).rename(name))
    return pd.concat(kept, axis=1).reset_index(drop=True) if kept else pd.DataFrame(index=range(count))
