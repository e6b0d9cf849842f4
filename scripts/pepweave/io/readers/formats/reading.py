"""The reader that all described formats share."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.errors import InputError, quoted
from pepweave.io.readers.accessions import is_contaminant, is_decoy
from pepweave.io.readers.export import RATIOS, Export, ReadOptions, feature_table
from pepweave.io.readers.formats.assembly import Rows, assemble, features_with_unequal_rows
from pepweave.io.readers.formats.description import Format
from pepweave.io.readers.formats.free_columns import scan_free, wanted_positions
from pepweave.io.readers.formats.hidden_labels import check_hidden_labels
from pepweave.io.readers.formats.ledger import Ledger
from pepweave.io.readers.formats.marks import filter_notes
from pepweave.io.readers.formats.naming import name_features
from pepweave.io.readers.formats.own_scale import with_own_scale
from pepweave.io.readers.formats.perseus import perseus_notes
from pepweave.io.readers.formats.plan import ColumnPlan, make_plan
from pepweave.io.readers.formats.quantities import expression
from pepweave.io.readers.formats.runs import check_columns_differ, describe_columns, scan_runs, tidy_runs, uneven_labels
from pepweave.io.readers.formats.scale import to_log2
from pepweave.io.readers.formats.scanning import Scan
from pepweave.io.readers.formats.spectra import LISTED_AGAIN, listed_again
from pepweave.io.readers.formats.spelling import in_our_spelling
from pepweave.io.replicates import sum_fractions
from pepweave.io.tables import Table
from pepweave.matrix import Message


def read_table(
    table: Table, formats: Sequence[Format], options: ReadOptions, *, wanted: Collection[str] = ()
) -> Export:
    plan = make_plan(table, formats, options, wanted)
    _check_not_nested(table, plan.format)
    named: set[int] = set()
    notes: list[Message] = []
    if plan.quantity.free:
        named = wanted_positions(table, plan, wanted)
        scale = plan.quantity.scale if options.scale == "auto" else options.scale
        plan, scanned, notes = scan_free(table, plan, named, scale=scale)
    else:
        scanned = scan_runs(table, plan)
    scanned = in_our_spelling(scanned, plan.format)
    check_columns_differ(table, plan)
    ledger = Ledger(len(scanned.name))
    ledger.check_some_left()
    runs, run_codes = tidy_runs(scanned.runs, plan)
    names = name_features(scanned.names, plan.parts, plain=plan.format.plain, by_label="channel" in runs)
    _filter(ledger, scanned, names, plan, options, no_run=run_codes < 0)
    if scanned.spectra is not None:
        ledger.drop(listed_again(scanned, names, run_codes, ledger.keep), LISTED_AGAIN, always=False)
    notes += filter_notes(plan.filters.absent, scanned.emptied)
    if options.scale == "auto":
        plan = with_own_scale(table, plan, scanned.values)
    scanned = scanned if ledger.keep.all() else scanned.passing(np.flatnonzero(ledger.keep))
    values, on_scale = to_log2(
        scanned.values,
        options.scale,
        native=plan.quantity.scale,
        ratios=_ratios(plan),
        judged=np.array([column.position in named for column in plan.columns]) if named else None,
        place=lambda row, column: f'{scanned.place(row)}, column "{table.columns[plan.columns[column].position]}"',
    )
    if plan.quantity.placeholder and options.identifications == "confident" and options.placeholders == "drop":
        notes += _empty_placeholders(values, plan.quantity.placeholder)
    plan, values = _parts_summed(plan, values)
    if not plan.format.plain and np.isnan(values).all():
        others = f" Choose another `quantity`: {quoted(plan.others)}." if plan.others else " Export it with them."
        if scanned.emptied.total():
            others = " The engine's own marks rule out the others, which `identifications: all` keeps."
        raise InputError(f'the table holds no quantities: every "{plan.quantity.name}" is missing or zero.{others}')
    features, codes = _features(names, scanned, plan)
    rows, repeats = Rows(codes, run_codes.take(scanned.run), values, scanned.layers), _repeats(plan, options)
    notes += check_hidden_labels(scanned, rows, features, plan, options)
    if repeats == "once":
        notes += _unequal_repeats(rows, features, plan, runs=len(runs))
    features, values, layers = assemble(
        rows,
        features,
        ledger,
        runs=len(runs),
        repeats=repeats,
        ratios=_ratios(plan),
        place=scanned.place,
    )
    columns = describe_columns(runs, plan, default_run=table.path.name.partition(".")[0])
    messages = (
        _summary(plan, features, columns),
        *(Message("info", note) for note in table.notes),
        *perseus_notes(table),
        *notes,
        *on_scale,
        *uneven_labels(columns),
        *_header_warnings(table, plan.format),
    )
    return Export(
        str(table.path), plan.format.name, features, columns, values, layers, tuple(ledger.removals), messages
    )


def _check_not_nested(table: Table, format: Format) -> None:
    if format.nested and any(not row[0] and cell in format.nested for row in table.sample() for cell in row):
        raise InputError(
            f"this looks like {format.title} with further tables under its rows. Export the top level alone."
        )


def _ratios(plan: ColumnPlan) -> Bools:
    return np.array([column.channel in RATIOS for column in plan.columns])


def _repeats(plan: ColumnPlan, options: ReadOptions) -> str:
    own = plan.quantity.repeats or plan.format.repeats
    return own if options.repeats == "auto" or own == "once" else options.repeats


def _empty_placeholders(values: Floats, placeholder: float) -> list[Message]:
    """Turn the numbers that stand for no signal into gaps, in place, on log2 values."""
    count = np.count_nonzero(no_signal := values <= np.log2(placeholder))
    values[no_signal] = np.nan
    text = f"Quantities of {placeholder:g} or less stand for no signal, and count as missing ({count:,})."
    return [Message("info", text)] if count else []


def _unequal_repeats(rows: Rows, features: pd.DataFrame, plan: ColumnPlan, *, runs: int) -> list[Message]:
    """Warn of repeated rows whose numbers differ.

    Rows that should repeat one number and do not are different ions, which the table's columns fail to name.
    """
    if not len(unequal := features_with_unequal_rows(rows, runs=runs)):
        return []
    text = (
        f'Some features ({len(unequal):,}) have different values of "{plan.quantity.name}" in one run, such as '
        f"{quoted(features['feature'].iloc[unequal[:3]])}, and the largest was taken. Export the columns that tell "
        "their rows apart, such as the modified sequence, the charge and the label."
    )
    return [Message("warning", text)]


def _header_warnings(table: Table, format: Format) -> list[Message]:
    found = (text for name, text in format.warnings.items() if any(map(expression(name).fullmatch, table.columns)))
    return [Message("warning", text) for text in found]


def _filter(
    ledger: Ledger, scanned: Scan, names: pd.DataFrame, plan: ColumnPlan, options: ReadOptions, *, no_run: Bools
) -> None:
    def rows(of_names: Bools, codes: Ints = scanned.name) -> Bools:
        return of_names.take(codes) if of_names.any() else np.zeros(len(codes), dtype=bool)

    failed = dict(scanned.failed)
    codes, groups = pd.factorize(names["protein"])
    ledger.drop_marked(
        options,
        decoy=rows(is_decoy(pd.Series(groups))[codes]) | failed.pop("decoy", False),
        contaminant=rows(is_contaminant(pd.Series(groups))[codes]) | failed.pop("contaminant", False),
    )
    for reason, mask in failed.items():
        ledger.drop(mask, reason)
    ledger.drop(rows((names["feature"] == "").to_numpy()), "no identifier", always=False)
    ledger.drop(rows(no_run, scanned.run), "no run or sample name", always=False)
    if not plan.format.plain and options.identifications == "confident":
        ledger.drop(rows((names["protein"] == "").to_numpy()), "no protein", always=False)
    ledger.check_some_left()


def _features(names: pd.DataFrame, scanned: Scan, plan: ColumnPlan) -> tuple[pd.DataFrame, Ints]:
    """The features that have rows, and each row's feature. Several spellings may have become one name."""
    used = np.zeros(len(names), dtype=bool)
    used[scanned.name] = True
    counted = {"n_peptides": scanned.names["n_peptides"]} if "n_peptides" in scanned.names else {}
    table = names.assign(**dict(scanned.facts.items()), **counted)[used]
    groups = table.groupby(["feature", "protein"], sort=False).ngroup().to_numpy()
    features = table.drop_duplicates(["feature", "protein"]).reset_index(drop=True)
    if len(features) < len(table):
        for name, counts in scanned.counts.items():
            sums = np.bincount(groups, table[name].fillna(0) * counts[used])
            features[name] = divide(sums, np.bincount(groups, counts[used]))
    if "shared" in features and plan.format.shared_within_groups:
        features["shared"] &= ~features["protein"].str.contains(";", regex=False)
    codes: np.ndarray = np.zeros(len(names), dtype=np.int32)
    codes[used] = groups
    return feature_table(features), codes.take(scanned.name)


def _parts_summed(plan: ColumnPlan, values: Floats) -> tuple[ColumnPlan, Floats]:
    if not any(column.part for column in plan.columns):
        return plan, values
    groups: dict[tuple[str, str], list[int]] = {}
    for index, column in enumerate(plan.columns):
        groups.setdefault((column.run, column.channel), []).append(index)
    sums = np.column_stack([sum_fractions(values[:, group]) for group in groups.values()])
    columns = [plan.columns[group[0]] for group in groups.values()]
    return replace(plan, columns=columns), sums


def _summary(plan: ColumnPlan, features: pd.DataFrame, columns: pd.DataFrame) -> Message:
    channels = columns["channel"].nunique()
    size = f"features: {len(features):,}, runs: {columns['run'].nunique():,}"
    size += f", channels: {channels}" if channels > 1 else ""
    sentences = [
        f"Read as {plan.format.title} (`format: {plan.format.name}`; {size}).",
        f'The quantity is "{plan.quantity.name}".',
        plan.quantity.note,
        f"`quantity` can also be {quoted(plan.others)}." if plan.others else "",
    ]
    return Message("info", " ".join(filter(None, sentences)))
