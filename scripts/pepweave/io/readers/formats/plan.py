"""Decides which columns of a table to read, and as what."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.checks import Check, Filters, bound_check
from pepweave.io.readers.formats.description import RUN_ROLES, Format, Names, Quantity, Rule
from pepweave.io.readers.formats.labels_or_runs import labels_are_runs, names_a_run
from pepweave.io.readers.formats.marks import plan_filters
from pepweave.io.readers.formats.naming import ROLES_OF_PART
from pepweave.io.readers.formats.perseus import main_columns, quantities_of
from pepweave.io.readers.formats.quantities import Column, expression, quantity_columns
from pepweave.io.readers.formats.recognition import lacks_quantities, spellings
from pepweave.io.tables import Table, header_key

_OF_PROTEINS = ("protein", "group", "gene", "description", *RUN_ROLES)
_OF_IONS = ("id", "modified", "charge")


@dataclass(frozen=True)
class ColumnPlan:
    format: Format
    quantity: Quantity
    others: Sequence[str]  # the quantities that the user could choose instead
    columns: Sequence[Column]
    parts: Names  # of a feature's name
    text: dict[str, int]  # by role
    numbers: dict[str, list[int]]
    signal_to_noise: int | None
    checks: Sequence[Check]  # their reasons are "decoy", "contaminant", or that of a filter
    shared: Check | None
    filters: Filters = field(default_factory=Filters)

    @property
    def keys(self) -> list[str]:
        """The roles that tell features apart."""
        roles = [role for part in (*self.parts, "protein", "form") for role in ROLES_OF_PART.get(part, (part,))]
        return [role for role in dict.fromkeys(roles) if role in self.text]

    @property
    def run_keys(self) -> Names:
        """The roles that tell runs and channels apart."""
        return ("run", "channel", "path", *self.format.told_apart_by)


def make_plan(table: Table, formats: Sequence[Format], options: ReadOptions, wanted: Collection[str]) -> ColumnPlan:
    """Plan the columns to read, for the first format that has quantities in this table."""
    readings = filter(None, (_plans(table, format, options, wanted) for format in formats))
    if plans := next(readings, None):
        if all(plan.quantity.labelled and "run" not in plan.text for plan in plans):
            # A wide table's samples may be named "light" and "heavy".
            plans = next((each for each in readings if _takes_over(each, plans, wanted)), plans)
        plan = _chosen(plans, options.quantity)
        return replace(plan, filters=plan_filters(table, plan.format, plan.quantity, plan.columns, options))
    raise InputError(lacks_quantities(table, formats, options))


def _plans(table: Table, format: Format, options: ReadOptions, wanted: Collection[str]) -> list[ColumnPlan]:
    """A plan for each quantity of the format that the table has."""
    quantities = quantities_of(table, format)
    sure = {at: _plan(table, format, each, options, wanted) for at, each in enumerate(quantities) if not each.skip}
    # A name that one quantity shows to be a run's is one in the others too, even if it is a word like "Total".
    runs = {column.run for plan in sure.values() if plan and not plan.quantity.free for column in plan.columns}
    known = {*wanted, *runs} - {""}
    found = (
        sure[at] if at in sure else _plan(table, format, each, options, known) for at, each in enumerate(quantities)
    )
    plans = list(filter(None, found))
    plain = [plan for plan in plans if not plan.quantity.labelled and "run" not in plan.text]
    labelled = [plan for plan in plans if plan.quantity.labelled]
    return plain if labels_are_runs(_columns(labelled), _columns(plain), wanted) else plans


def _takes_over(plain: Sequence[ColumnPlan], labelled: Sequence[ColumnPlan], wanted: Collection[str]) -> bool:
    return names_a_run(_columns(plain), wanted) and not names_a_run(_columns(labelled), wanted)


def _columns(plans: Iterable[ColumnPlan]) -> list[Column]:
    return [column for plan in plans for column in plan.columns]


def _chosen(plans: Sequence[ColumnPlan], asked: str | None) -> ColumnPlan:
    names = list(dict.fromkeys(plan.quantity.name for plan in plans))
    name, _, part = (asked or names[0]).partition("___")
    for plan in plans:
        if _squeezed(plan.quantity.name) == _squeezed(name):
            columns = [column for column in plan.columns if not part or column.part == part]
            if columns:
                quantity = replace(plan.quantity, name=f"{plan.quantity.name}___{part}") if part else plan.quantity
                others = [each for each in names if each != quantity.name]
                return replace(plan, quantity=quantity, columns=columns, others=others)
    raise InputError(f'`quantity` is "{asked}", which the file does not have. Choose from {quoted(names)}.')


def _squeezed(name: str) -> str:
    return re.sub(" |settings$", "", header_key(name))


def _plan(
    table: Table, format: Format, quantity: Quantity, options: ReadOptions, wanted: Collection[str]
) -> ColumnPlan | None:
    def find(names: Names) -> int | None:
        position = table.find(*spellings(names))
        is_sample = quantity.free and position is not None and table.columns[position] in wanted
        return None if is_sample and names not in format.required else position  # a sample may be named "RT"

    def bind(rules: Iterable[Rule], reason: str = "") -> list[Check]:
        checks = []
        for rule in rules:
            position, gate = find(rule.columns), find(rule.where_filled)
            if position is not None and rule.holds(find):
                check = bound_check(rule, table, position, options, column=table.columns[position])
                checks.append(replace(check, reason=reason or check.reason, gate=gate, better=find(rule.superseded_by)))
        return checks

    text = {role: position for role, names in format.text.items() if (position := find(names)) is not None}
    numbers = {}
    for name, number in format.numbers.items():
        position = find(number.columns)
        alike = [at for at, each in enumerate(table.columns) if expression(number.pattern or "(?!)").fullmatch(each)]
        if positions := alike if position is None else [position]:
            numbers[name] = positions
    marks = bind(format.decoy, "decoy") + bind(format.contaminant, "contaminant")
    filters = bind((*format.filters, *quantity.filters))
    shared = bind([format.shared] if format.shared else [], "shared")
    used = {*text.values(), *(at for each in numbers.values() for at in each)}
    columns = quantity_columns(
        table.columns, quantity, used=used | {each.position for each in marks + filters + shared}, wanted=wanted
    )
    columns = _in_span(table, quantity, columns)
    if "run" not in text:
        columns = main_columns(table, quantity, columns)
    nameable = (parts for parts in quantity.feature or format.feature if _can_name(parts[0], text))
    if not columns or (parts := next(nameable, None)) is None:
        return None
    if any(column.channel for column in columns):
        text.pop("channel", None)
    if "channel" in text:
        text.pop("form", None)
    counted = text.pop("n_peptides", None)
    if parts == ("protein",):  # what describes a peptide does not describe its protein
        text = {role: at for role, at in text.items() if role in _OF_PROTEINS}
        numbers, shared = {}, []
    elif parts[0] in ("grouping", "peptide"):
        text, numbers = {role: at for role, at in text.items() if role in parts or role not in _OF_IONS}, {}
    if counted is not None and counted not in text.values() and (format.plain or parts == ("protein",)):
        text["n_peptides"] = counted
    checks = marks + (filters if options.identifications == "confident" else [])
    noise = find(format.signal_to_noise)
    return ColumnPlan(format, quantity, (), columns, parts, text, numbers, noise, checks, shared[0] if shared else None)


def _in_span(table: Table, quantity: Quantity, columns: list[Column]) -> list[Column]:
    start = table.find(quantity.since) if quantity.since else -1
    end = table.find(quantity.until) if quantity.until else None
    if start is None:
        return []
    return [column for column in columns if start < column.position and (end is None or column.position < end)]


def _can_name(part: str, text: Collection[str]) -> bool:
    return any(role in text for role in ROLES_OF_PART.get(part, (part,)))
