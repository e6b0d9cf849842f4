"""SomaScan's ADAT: a row for each sample and a column for each reagent, under a header about the study."""

import re
from itertools import chain
from pathlib import Path

import pandas as pd

from pepweave.errors import InputError
from pepweave.io.readers.export import Export, Panel, ReadOptions
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.formats.scale import to_log2
from pepweave.io.readers.special.grid import Numbers, grid_rows, rows_until
from pepweave.io.readers.special.panels import (
    check_quantity,
    control_wells,
    groups_of,
    named,
    on_flags,
    panel_export,
    squeezed,
)
from pepweave.io.readers.special.steps import summary
from pepweave.io.tables.headers import extent
from pepweave.io.tables.records import Row
from pepweave.io.tables.table import fitted
from pepweave.matrix import Message

_CONTROL = r"(?i)hybridi[sz]ation control|hybcontrol|spuriomer|non-?biotin|non-?cleavable|deprecated"
# medNormInt levels only the calibrators and buffers, and anmlQC only the QC samples.
_LEVELS_SAMPLES = re.compile(r"(?:anml|med(?:ian)?[ _]?norm)(?!\w*(?:int|qc))\w*", re.IGNORECASE)
_NAMES = ("SampleId", "SampleUniqueID", "ExtIdentifier")


def read_somascan(path: str | Path, options: ReadOptions) -> Export:
    check_quantity(options, "RFU")
    notes: list[str] = []
    rows = grid_rows(path, options, notes, is_key=lambda cells: "seqid" in map(str.lower, cells))
    top = rows_until(rows, lambda cells: cells[0].upper() == "^TABLE_BEGIN", lacking='no line says "^TABLE_BEGIN".')
    study = {squeezed(row.cells[0]): " ".join(row.cells[1:]).strip() for row in top}
    # The lists of fields in the header are not trusted: a file that was edited often keeps the old ones.
    *above, header = rows_until(rows, _names_sample_fields, lacking='no row of the table has the column "SampleId".')
    corner, width = _corner(above)
    fields = pd.DataFrame({row.cells[corner]: fitted(row.cells, width)[corner + 1 :] for row in above}, dtype="str")
    if extent(header.cells) > corner + 1:
        problem = (
            "the samples' columns reach under the reagents, so cells have moved. Give the file as it was exported."
        )
        raise InputError(problem, place=f"line {header.line}")
    ids = named(fields, "SeqId")
    numbers, described = Numbers(range(corner + 1, width), ids.tolist(), width=width), []
    for row in rows:
        numbers.add(row)
        if row.cells[corner] and not fitted(header.cells, width)[corner]:
            problem = "this cell lies between the descriptions and the values, and must be empty. Move the cells back."
            raise InputError(problem, place=f"line {row.line}, column {corner + 1}")
        described.append(row.cells[: corner + 1])
    logs, on_scale = to_log2(numbers.values(options.decimal), options.scale, place=numbers.place)
    samples = pd.DataFrame(described, columns=fitted(header.cells, corner + 1), dtype="str")

    target = named(fields, "Target")
    reagents = pd.DataFrame(
        {
            "feature": ids,
            "protein": groups_of(named(fields, "UniProt"), otherwise=ids),
            "gene": groups_of(named(fields, "EntrezGeneSymbol")),
            "place": [f"column {position + 1}" for position in range(corner + 1, width)],
        }
    )
    ledger = Ledger(len(reagents))
    kind, organism = named(fields, "Type"), named(fields, "Organism").str.casefold()
    ledger.drop(kind.str.contains(_CONTROL) | target.str.contains(_CONTROL), "control reagents", always=False)
    if options.contaminants == "drop":
        own = ["", "human", "homo sapiens", study.get("studyorganism", "").casefold()]
        foreign = ~organism.isin(own) | (kind.str.casefold() == "non-human")
        ledger.drop(foreign, "reagents for other organisms, which `contaminants: keep` keeps", always=False)
    check = named(fields, "ColCheck").str.upper()
    if options.identifications == "confident":
        ledger.drop(check == "FAIL", "reagents that failed `ColCheck`", always=False)
    flagged = (ids + " " + target).str.strip()[check.isin(["FLAG", "FAIL"]) & ledger.keep]

    panel, on_samples = _panel(samples, study.get("processsteps", ""))
    messages = chain(
        summary("SomaScan ADAT (`format: somascan`)", "RFU", notes),
        on_scale,
        on_samples,
        on_flags(flagged, "Reagents that `ColCheck` flags are kept, so check any hit among them"),
        _on_absent(fields, samples),
    )
    return panel_export(
        path, "somascan", options, reagents=reagents, logs=logs.T, ledger=ledger, panel=panel, messages=messages
    )


def _names_sample_fields(cells: list[str]) -> bool:
    return not {name.lower() for name in _NAMES}.isdisjoint(cell.lower().replace("_", "") for cell in cells)


def _corner(above: list[Row]) -> tuple[int, int]:
    """The column that names the reagents' fields, and the width of the table."""
    ids = next((row for row in above if "seqid" in map(str.lower, row.cells)), None)
    if ids is None:
        raise InputError('no row "SeqId" names the reagents. Give the file as it was exported.')
    corner, width = [cell.lower() for cell in ids.cells].index("seqid"), extent(ids.cells)
    for row in above:
        if width == corner + 1 or not corner < extent(row.cells) <= width or any(row.cells[:corner]):
            problem = 'this row does not line up with the reagents under "SeqId". Give the file as it was exported.'
            raise InputError(problem, place=f"line {row.line}")
    return corner, width


def _panel(samples: pd.DataFrame, steps: str) -> tuple[Panel, list[Message]]:
    names = named(samples, *_NAMES)
    aside = pd.Series(control_wells(named(samples, "SampleType")) or "", index=samples.index)
    flagged = named(samples, "RowCheck").str.upper().isin(["FLAG", "FAIL"]) & (aside == "")
    told = on_flags(names[flagged], "Samples that `RowCheck` flags are best left out of the sheet")
    normalized = ""
    if step := _LEVELS_SAMPLES.findall(steps):
        normalized = f"the samples are normalized already ({step[-1]} in `ProcessSteps`)"
        told.append(Message("info", f"SomaScan says that {normalized}, so `normalization: none` suits them."))
    else:
        told.append(Message("info", "`ProcessSteps` names no step that levels the samples, so they need normalizing."))
    annotations = samples.loc[:, ~samples.columns.isin(["", names.name])]
    aside = aside.mask(flagged, "flagged by `RowCheck`")
    return Panel(names.tolist(), annotations, aside.tolist(), normalized), told


def _on_absent(fields: pd.DataFrame, samples: pd.DataFrame) -> list[Message]:
    needs = (
        (samples, "SampleType", "calibrators, buffers and QC samples cannot be told from the samples"),
        (samples, "RowCheck", "no sample is flagged"),
        (fields, "ColCheck", "no reagent is flagged"),
        (fields, "Organism", "reagents for other organisms may be among the proteins"),
    )
    return [
        Message("warning", f"The file has no `{name}`, so {effect}.")
        for table, name, effect in needs
        if (named(table, name) == "").all()
    ]
