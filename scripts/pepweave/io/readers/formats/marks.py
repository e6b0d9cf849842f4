"""Finds what a table says of single values, and which of its format's filters it gives no means to apply."""

import re
from collections.abc import Mapping, Sequence

from pepweave.errors import quoted
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.checks import Check, Filters, bound_check
from pepweave.io.readers.formats.description import Format, Mark, Names, Quantity, Spectrum
from pepweave.io.readers.formats.quantities import Column, quantity_columns
from pepweave.io.readers.formats.recognition import spellings
from pepweave.io.tables import Table
from pepweave.matrix import Message


def plan_filters(
    table: Table, format: Format, quantity: Quantity, columns: Sequence[Column], options: ReadOptions
) -> Filters:
    def find(names: Names) -> int | None:
        return table.find(*spellings(names))

    spectrum = quantity.spectrum or Spectrum(())
    scan = find(spectrum.columns)
    error = None if scan is None else find(spectrum.error)
    if options.identifications != "confident":
        return Filters(spectrum=scan, spectrum_error=error)
    of_values: dict[int, list[Check]] = {}
    by_run = set()
    for mark in quantity.marks:
        for position, check in _of_runs(table, mark, columns, options).items():
            of_values.setdefault(position, []).append(check)
            by_run.add(mark.rule)
    rules = (*format.filters, *quantity.filters, *(mark.rule for mark in quantity.marks))
    usual = (rule for rule in rules if not rule.rare and rule not in by_run and rule.holds(find))
    absent = dict.fromkeys(rule.columns[0] for rule in usual if find(rule.columns) is None)
    return Filters(of_values, list(absent), scan, error)


def filter_notes(absent: Sequence[str], emptied: Mapping[str, int]) -> list[Message]:
    texts = []
    if counts := "; ".join(f"{reason}: {count:,}" for reason, count in emptied.items() if count):
        texts.append(f"Some values count as missing ({counts}). `identifications: all` keeps them.")
    if absent:
        texts.append(f"These filters were not applied, as the table lacks their columns: {quoted(absent)}.")
    return [Message("info", text) for text in texts]


def _of_runs(table: Table, mark: Mark, columns: Sequence[Column], options: ReadOptions) -> dict[int, Check]:
    """A check for each column of quantities whose run has the mark's column."""
    checks: dict[int, Check] = {}
    for name in spellings(mark.rule.columns):
        pattern = mark.pattern.replace("{column}", " ".join(re.findall(r"[^\W_]+", name)))
        found = quantity_columns(table.columns, Quantity(name, pattern), used=())
        positions = {(each.run, each.channel): each.position for each in found}
        for column in columns:
            if (position := positions.get((column.run, column.channel))) is not None:
                checks.setdefault(column.position, bound_check(mark.rule, table, position, options, column=name))
    return checks
