"""The three header rows of a Progenesis export: blocks of quantities, conditions, and names of columns."""

import re
from pathlib import Path

import pandas as pd

from pepweave.errors import InputError, quoted, suggest
from pepweave.io.readers.export import ReadOptions
from pepweave.io.tables import Table, header_key, open_table

NORMALIZED, RAW = "Normalized abundance", "Raw abundance"

_BLOCK = re.compile(r"(normali[sz]ed|raw)(?: abundances?)?")
_BLANK = re.compile(r"(?:X(?:\.\d+)?|[XV]\d+|\.{3}\d+|Unnamed: \d+|NA(?:\.\d*)?|Column\d+)?")  # as R and pandas fill it


def open_progenesis(path: str | Path, options: ReadOptions, *, worksheet: str | None = None) -> Table:
    return open_table(
        path,
        is_header=is_progenesis_header,
        encoding=options.encoding,
        decimal=options.decimal,
        worksheet=worksheet,
    )


def is_progenesis_header(cells: list[str]) -> bool:
    return "accession" in map(header_key, cells)


def is_progenesis(path: str | Path, options: ReadOptions) -> bool:
    try:
        return has_abundances(open_progenesis(path, options, worksheet=options.worksheet))
    except InputError:
        return False


def has_abundances(table: Table) -> bool:
    return bool(_blocks(table)[1])


def quantity_columns(table: Table, quantity: str | None) -> tuple[str, range, pd.DataFrame]:
    """The name of the chosen block, its positions, and its runs with their conditions."""
    row, blocks = _blocks(table)
    if not blocks:
        problem = f'no row above the header has "{NORMALIZED}" or "{RAW}". Keep all three header rows of the export.'
        raise InputError(problem, file=table.path)
    name = _block_name(quantity) if quantity else min(blocks)
    if name not in blocks:
        raise InputError(f'there is no quantity "{quantity}". {suggest(quantity, blocks)}', file=table.path)
    positions = blocks[name]
    runs = pd.Series([table.columns[position] for position in positions])
    if (unclear := runs.duplicated() | (runs == "")).any():
        problem = f'the runs under "{name}" have empty or repeated names: {quoted(runs[unclear])}. Name each once.'
        raise InputError(problem, file=table.path)
    columns = pd.DataFrame({"run": runs, "channel": ""})
    if row + 1 < len(table.preamble):
        starts = pd.Series([table.preamble[row + 1][position] or None for position in positions], dtype="str")
        columns["condition"] = _without_filler(starts, table.preamble[row + 1]).ffill().fillna("")
    return name, positions, columns


def _without_filler(conditions: pd.Series, row: list[str]) -> pd.Series:
    """Empty the cells that R filled with NA, which shows in the first cell; otherwise NA is a condition's name."""
    return conditions.mask(conditions == "NA") if row[0] == "NA" else conditions


def _block_name(label: str) -> str:
    match = _BLOCK.fullmatch(header_key(label))
    return "" if not match else RAW if match[1] == "raw" else NORMALIZED


def _blocks(table: Table) -> tuple[int, dict[str, range]]:
    """The row of the preamble that labels the blocks, and the columns of those that hold abundances."""
    for index, row in enumerate(table.preamble):
        starts = [at for at, cell in enumerate(row) if not _BLANK.fullmatch(cell) and (at == 0 or cell != row[at - 1])]
        spans = (range(start, end) for start, end in zip(starts, [*starts[1:], len(row)], strict=False))
        labelled = (span for span in spans if span.start and "abundance" in row[span.start].lower())
        if blocks := {name: span for span in labelled if (name := _block_name(row[span.start]))}:
            return index, _trimmed(blocks, table.columns)
    return 0, {}


def _trimmed(blocks: dict[str, range], names: list[str]) -> dict[str, range]:
    """Cut the unlabelled columns after the last block, which are not runs if the block before it lacks them."""
    spans = list(blocks.values())
    first, last = spans[0], spans[-1]
    if last.stop == len(names) and names[last.start :][: len(first)] == names[first.start : first.stop]:
        return {name: span[: len(first)] for name, span in blocks.items()}
    return blocks
