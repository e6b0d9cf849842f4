"""A Perseus matrix keeps an engine's header, and marks its samples in the annotation rows under it."""

from collections.abc import Sequence
from dataclasses import replace

from pepweave.io.readers.export import RATIOS
from pepweave.io.readers.formats.description import Format, Quantity
from pepweave.io.readers.formats.quantities import Column
from pepweave.io.tables import Table
from pepweave.matrix import Message

_TYPE, _MAIN, _GROUPING = "Type", "E", "C:"


def quantities_of(table: Table, format: Format) -> tuple[Quantity, ...]:
    """The quantities to look for in a Perseus matrix.

    Users often rename the main columns, which then follow none of the engine's patterns.
    """
    if _TYPE not in table.annotations or "run" in format.text or any(each.free for each in format.quantities):
        return format.quantities
    return (*format.quantities, Quantity("main columns", free=True))


def main_columns(table: Table, quantity: Quantity, columns: Sequence[Column]) -> list[Column]:
    """Keep to the main columns of a Perseus matrix.

    Perseus transforms only its main columns, so the others may be on another scale.
    """
    if _TYPE not in table.annotations:
        return list(columns)
    columns = [column for column in columns if table.annotations[_TYPE][column.position] == _MAIN]
    if quantity.ratios and all(column.channel in RATIOS for column in columns):
        return []  # the ratios that intensities take along cannot stand for them
    groups = next((cells for name, cells in table.annotations.items() if name.startswith(_GROUPING)), None)
    return [replace(column, condition=groups[column.position]) for column in columns] if groups else columns


def perseus_notes(table: Table) -> list[Message]:
    text = (
        "This matrix was saved by Perseus, which does not mark the values that it imputed. They would count as "
        "measured, and give p-values that are too small. If it imputed any, save the matrix from before that step."
    )
    return [Message("warning", text)] if _TYPE in table.annotations else []
