"""The reader that all described formats share."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.readers.accessions import is_contaminant, is_decoy
from pepweave.readers.export import LABELS, RATIOS, Export, ReadOptions
from pepweave.readers.formats.assembly import Rows, assemble
from pepweave.readers.formats.description import Format
from pepweave.readers.formats.free_columns import scan_free, wanted_positions
from pepweave.readers.formats.ledger import Ledger
from pepweave.readers.formats.naming import name_features
from pepweave.readers.formats.plan import Plan, make_plan
from pepweave.readers.formats.quantities import label_name
from pepweave.readers.formats.scale import to_log2
from pepweave.readers.formats.scanning import Scan, scan
from pepweave.tables import Table

_FEATURE_COLUMNS = ("feature", "protein", "gene", "peptide", "modified", "site", "mz", "rt", "charge", "shared")


def read_table(
    table: Table, formats: Sequence[Format], options: ReadOptions, *, wanted: Collection[str] = ()
) -> Export:
    plan = make_plan(table, formats, options, wanted)
    named: set[int] = set()
    notes: list[Message] = []
    if plan.quantity.free:
        named = wanted_positions(table, plan, wanted)
        scale = plan.quantity.scale if options.scale == "auto" else options.scale
        plan, scanned, notes = scan_free(table, plan, named, scale=scale)
    else:
        scanned = scan(table, plan)
    _check_columns_differ(table, plan)
    ledger = Ledger(len(scanned.name))
    ledger.check_some_left()
    runs, run_codes = _runs(scanned.runs, plan)
    names = name_features(scanned.names, plan.parts, plain=plan.format.plain, by_label="channel" in runs)
    _filter(ledger, scanned, names, plan, options, no_run=run_codes < 0)
    keep = slice(None) if ledger.kept == len(ledger.keep) else ledger.keep

    def place(row: int) -> str:
        return scanned.place(int(np.flatnonzero(ledger.keep)[row]))

    values, on_scale = to_log2(
        scanned.values[keep],
        options.scale,
        native=plan.quantity.scale,
        ratios=_ratios(plan),
        judged=np.array([column.position in named for column in plan.columns]) if named else None,
        place=lambda row, column: f'{place(row)}, column "{table.columns[plan.columns[column].position]}"',
    )
    plan, values = _parts_summed(plan, values)
    if not plan.format.plain and np.isnan(values).all():
        others = f" Choose another `quantity`: {quoted(plan.others)}." if plan.others else " Export it with them."
        raise InputError(f'the table holds no quantities: every "{plan.quantity.name}" is missing or zero.{others}')
    features, codes = _features(names, scanned, scanned.name[keep], plan)
    layers = {name: layer[keep] for name, layer in scanned.layers.items()}
    features, values, layers = assemble(
        Rows(codes, run_codes.take(scanned.run[keep]), values, layers),
        features,
        ledger,
        runs=len(runs),
        repeats=_repeats(plan, options),
        ratios=_ratios(plan),
        place=place,
    )
    columns = _columns(runs, plan, default_run=table.path.name.partition(".")[0])
    messages = (
        _summary(plan, features, columns),
        *(Message("info", note) for note in table.notes),
        *notes,
        *on_scale,
        *_uneven_labels(columns),
    )
    return Export(
        str(table.path), plan.format.name, features, columns, values, layers, tuple(ledger.removals), messages
    )


def _ratios(plan: Plan) -> Bools:
    return np.array([column.channel in RATIOS for column in plan.columns])


def _repeats(plan: Plan, options: ReadOptions) -> str:
    own = plan.quantity.repeats or plan.format.repeats
    return own if options.repeats == "auto" or own == "once" else options.repeats


def _check_columns_differ(table: Table, plan: Plan) -> None:
    seen: dict[tuple[str, str, str], int] = {}
    for column in plan.columns:
        first = seen.setdefault((column.run, column.channel, column.part), column.position)
        if first != column.position:
            names = quoted(table.columns[position] for position in (first, column.position))
            raise InputError(
                f"columns {first + 1} and {column.position + 1} ({names}) name one sample. Rename or remove one."
            )


def _runs(found: pd.DataFrame, plan: Plan) -> tuple[pd.DataFrame, Ints]:
    """The runs (with a channel, where rows have one), and which of them each found one is; -1 if it has no name."""
    if "run" not in found:
        return found, np.zeros(1, dtype=np.int32)
    if plan.format.run_suffix:
        found = found.assign(run=found["run"].str.replace(plan.format.run_suffix, "", regex=True))
    if "channel" in found:
        labels = found["channel"].map({each: label_name(each) for each in found["channel"].unique()})
        is_label_free = labels.isin(["", "light", "NA"]).all()
        found = found.drop(columns="channel") if is_label_free else found.assign(channel=labels)
    keys = [role for role in ("run", "channel") if role in found]
    named = found[found["run"] != ""]
    codes = named.groupby(keys, sort=False).ngroup().reindex(found.index, fill_value=-1).to_numpy(dtype=np.int32)
    runs = named.drop_duplicates(keys).reset_index(drop=True)
    unused = [role for role in runs if role not in keys and runs[role].isin(["", "Not Defined"]).all()]
    return runs.drop(columns=unused), codes


def _filter(
    ledger: Ledger, scanned: Scan, names: pd.DataFrame, plan: Plan, options: ReadOptions, *, no_run: Bools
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


def _features(names: pd.DataFrame, scanned: Scan, kept: Ints, plan: Plan) -> tuple[pd.DataFrame, Ints]:
    """The features of the kept rows, and each such row's feature. Several spellings may have become one name."""
    used = np.zeros(len(names), dtype=bool)
    used[kept] = True
    table = names.assign(**dict(scanned.facts.items()))[used]
    groups = table.groupby(["feature", "protein"], sort=False).ngroup().to_numpy()
    features = table.drop_duplicates(["feature", "protein"]).reset_index(drop=True)
    if len(features) < len(table):
        for name, counts in scanned.counts.items():
            sums = np.bincount(groups, table[name].fillna(0) * counts[used])
            features[name] = divide(sums, np.bincount(groups, counts[used]))
    if "shared" in features and plan.format.shared_within_groups:
        features["shared"] &= ~features["protein"].str.contains(";", regex=False)
    if (twice := features["feature"].duplicated(keep=False)).any():
        features["shared"] = twice | features.get("shared", False)
    codes: np.ndarray = np.zeros(len(names), dtype=np.int32)
    codes[used] = groups
    return features[[name for name in _FEATURE_COLUMNS if name in features]], codes.take(kept)


def _parts_summed(plan: Plan, values: Floats) -> tuple[Plan, Floats]:
    if not any(column.part for column in plan.columns):
        return plan, values
    groups: dict[tuple[str, str], list[int]] = {}
    for index, column in enumerate(plan.columns):
        groups.setdefault((column.run, column.channel), []).append(index)
    sums = np.column_stack([np.nansum(np.exp2(values[:, group]), axis=1) for group in groups.values()])
    columns = [plan.columns[group[0]] for group in groups.values()]
    return replace(plan, columns=columns), np.log2(np.where(sums > 0, sums, np.nan))


def _columns(runs: pd.DataFrame, plan: Plan, *, default_run: str) -> pd.DataFrame:
    """Each run with each column of quantities. A table that names no run is named after its file."""
    headers = {
        "run": [column.run or default_run for column in plan.columns],
        "channel": [column.channel for column in plan.columns],
    }
    if any(column.condition for column in plan.columns):
        headers["condition"] = [column.condition for column in plan.columns]
    columns = pd.DataFrame({role: cells * len(runs) for role, cells in headers.items()}, dtype="str")
    return columns.assign(**dict(runs.loc[runs.index.repeat(len(plan.columns))].reset_index(drop=True).items()))


def _uneven_labels(columns: pd.DataFrame) -> list[Message]:
    """A slip in one column's name makes it a run of its own, which nothing can safely undo."""
    counts = columns[columns["channel"].isin(LABELS)].groupby("run", sort=False).size()
    if not len(short := counts.index[counts < counts.max()]):
        return []
    text = f"These runs lack a label that others have: {quoted(short)}. Check the file for misspelled names."
    return [Message("warning", text)]


def _summary(plan: Plan, features: pd.DataFrame, columns: pd.DataFrame) -> Message:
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
