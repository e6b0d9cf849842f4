"""Where sample columns follow no pattern, tells them from the annotations beside them."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import pyarrow as pa

from pepweave.errors import InputError, quoted
from pepweave.io.readers.formats.impostors import impostor_warnings, named_like_a_description
from pepweave.io.readers.formats.plan import ColumnPlan
from pepweave.io.readers.formats.scanning import Scan, scan
from pepweave.io.readers.run_names import stem
from pepweave.io.tables import Table, header_key
from pepweave.io.tables.numbers import evidence
from pepweave.matrix import Message


def wanted_positions(table: Table, plan: ColumnPlan, wanted: Collection[str]) -> set[int]:
    """The columns that the sheet names: as spelled, or failing that loosely."""
    names = {column.position: table.columns[column.position] for column in plan.columns}
    exact = set(wanted) & set(names.values())
    loose = {header_key(stem(name)) for name in set(wanted) - exact}
    return {position for position, name in names.items() if name in exact or header_key(stem(name)) in loose}


def scan_free(
    table: Table, plan: ColumnPlan, wanted: set[int], *, scale: str
) -> tuple[ColumnPlan, Scan, list[Message]]:
    """Scan without the unwanted columns that hold text, or negative numbers beside linear samples."""
    optional = [column.position for column in plan.columns if column.position not in wanted]
    top = table.sample()
    described = [at for positions in plan.numbers.values() for at in positions]
    lists = _first_text([{at: pa.array([row[at] for row in top], pa.string()) for at in described}])  # as in "2;3"
    plan = replace(plan, numbers={name: ats for name, ats in plan.numbers.items() if lists.keys().isdisjoint(ats)})
    text = _first_text([{at: pa.array([row[at] for row in top], pa.string()) for at in optional}])
    try:
        scanned = scan(table, narrowed := _without(table, plan, text))
    except InputError:  # text further down is rare, so only now look for it
        later = _first_text(batch.text for batch in table.batches(text=[at for at in optional if at not in text]))
        if not later:
            raise
        text |= later
        scanned = scan(table, narrowed := _without(table, plan, text))
    spoiled = {at: cell for at, cell in text.items() if not wanted and _mostly_numbers([row[at] for row in top])}
    text = {at: cell for at, cell in text.items() if at not in spoiled} | lists
    messages = [Message("info", f"Columns that hold text were skipped: {_listed(table, text)}.")] if text else []
    if spoiled:
        skipped = f"Columns of numbers were skipped for a cell of text: {_listed(table, spoiled)}."
        messages.append(Message("warning", f"{skipped} If they are samples, correct or empty those cells."))
    if len(scanned.values):
        odd = np.array([column.position not in wanted for column in narrowed.columns])
        if not wanted:  # no sheet tells the samples, so a column's name must speak against it too
            odd &= [named_like_a_description(table.columns[column.position]) for column in narrowed.columns]
        odd &= (np.isinf(scanned.values) | ((scanned.values < 0) & (scale == "linear"))).any(axis=0)
        if odd.any() and not odd.all():
            names = quoted(table.columns[column.position] for column in compress(narrowed.columns, odd))
            messages.append(Message("info", f"Columns with negative or infinite numbers are not samples: {names}."))
            narrowed = replace(narrowed, columns=list(compress(narrowed.columns, ~odd)))
            scanned = replace(scanned, values=scanned.values[:, ~odd])
    used = np.array([not wanted or column.position in wanted for column in narrowed.columns])
    headers = [table.columns[column.position] for column in narrowed.columns]
    return narrowed, scanned, messages + impostor_warnings(headers, scanned.values, used, scale=scale)


def _first_text(batches: Iterable[Mapping[int, pa.StringArray]]) -> dict[int, str]:
    found: dict[int, str] = {}
    for columns in batches:
        for position, cells in columns.items():
            if position not in found and len(cells) and (row := evidence(cells).text) is not None:
                found[position] = cells[row].as_py()
    return found


def _mostly_numbers(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return sum(bool(re.fullmatch(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?", cell)) for cell in filled) > 0.8 * len(filled)


def _listed(table: Table, text: Mapping[int, str], most: int = 30) -> str:
    shown = [f'"{table.columns[position]}" (has "{cell[:20]}")' for position, cell in text.items()]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if len(shown) > most else "")


def _without(table: Table, plan: ColumnPlan, text: Mapping[int, str]) -> ColumnPlan:
    columns = [column for column in plan.columns if column.position not in text]
    if not columns:
        raise InputError(
            f"the table holds no quantities: each column that could be a sample has text, {_listed(table, text)}. "
            "Correct those cells, or export the table with quantities."
        )
    return replace(plan, columns=columns)
