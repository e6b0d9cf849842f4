"""From exports and a sheet to the matrix of a dataset, with one column for each sample."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints, mean_observed
from pepweave.io.readers.export import LABELS, RATIOS, Export
from pepweave.io.replicates import average_replicates, sum_fractions
from pepweave.io.sheets.matching import match_rows
from pepweave.io.sheets.names import channel_key
from pepweave.io.sheets.sheet import Sheet
from pepweave.io.sheets.union import unite_features
from pepweave.matrix import Matrix, Message, Removal

Gather = Callable[[pd.DataFrame], Floats]  # some of the matched columns -> features x those columns


def join_sheet(exports: Sequence[Export], sheet: Sheet) -> Matrix:
    """Match the exports' columns to the sheet's samples, and merge them into one matrix.

    A labelled run gives the labels' summed intensity as its value, and each label and ratio as a layer.
    """
    matches = match_rows(sheet, exports)
    columns = _with_samples(matches.columns, sheet)
    union = unite_features([each.features for each in exports])
    features, homes = union.features, union.homes

    def source(layer: str | None = None) -> Gather:
        arrays = [each.values if layer is None else each.layers.get(layer) for each in exports]
        return lambda chosen: _gather(arrays, homes, chosen, len(features))

    labelled = columns.groupby("row")["channel"].transform("nunique").gt(1) | columns["channel"].isin(RATIOS)
    if labelled.any() and not labelled.all():
        problem = "this row means one column of the export, and others a run with several labels. Remove it."
        raise sheet.error(sheet.rows.index[columns["row"][~labelled].iloc[0]], problem)
    samples = sheet.samples
    if labelled.any():
        values, layers = _merge_labelled(source(), columns, len(samples))
    else:
        values, layers = _merge_intensities(source(), columns, len(samples)), {}
    for layer in dict.fromkeys(name for each in exports for name in each.layers):
        layers[layer] = _by_sample(columns, len(samples), partial(_average, source(layer)))
    messages = [*_export_messages(exports), *sheet.messages, *matches.messages, *_merge_messages(columns)]
    messages += union.messages
    matrix = Matrix.of(values, features, samples)
    return replace(matrix, layers=layers, removals=_removals(exports, len(features)), messages=tuple(messages))


def _with_samples(columns: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    """The matched columns, with each one's `sample` (a number), `tag`, `injection` and `batch` of averaging."""
    columns = columns[columns["row"] >= 0]
    rows = sheet.rows.reindex(columns=["sample", "technical_replicate", "channel", "plex"], fill_value="")
    rows = rows.iloc[columns["row"]].set_axis(columns.index)
    sample = pd.Index(sheet.samples["sample"]).get_indexer(rows["sample"])
    return columns.assign(
        sample=sample,
        tag=rows["channel"].map(channel_key),
        injection=rows["technical_replicate"],
        batch=("plex " + rows["plex"]).where(rows["channel"] != "", "sample " + rows["sample"]),
    )


def _gather(arrays: Sequence[Floats | None], homes: Sequence[Ints | slice], chosen: pd.DataFrame, rows: int) -> Floats:
    if len(arrays) == 1 and arrays[0] is not None:
        is_whole = np.array_equal(chosen["position"], np.arange(arrays[0].shape[1]))
        return arrays[0] if is_whole else arrays[0].take(chosen["position"], axis=1)
    gathered = np.full((rows, len(chosen)), np.nan)
    for column, (export, position) in enumerate(zip(chosen["export"], chosen["position"], strict=True)):
        if (array := arrays[export]) is not None:
            gathered[homes[export], column] = array[:, position]
    return gathered


def _by_sample(columns: pd.DataFrame, samples: int, merge: Callable[[pd.DataFrame], Floats]) -> Floats:
    groups = columns.groupby("sample").indices
    return np.column_stack([merge(columns.iloc[groups.get(sample, [])]) for sample in range(samples)])


def _average(gather: Gather, chosen: pd.DataFrame) -> Floats:
    return mean_observed(gather(chosen))


def _merge_intensities(gather: Gather, columns: pd.DataFrame, samples: int) -> Floats:
    if len(columns) == columns["sample"].nunique() == samples and columns["injection"].nunique() == 1:
        return gather(columns.sort_values("sample"))  # there is nothing to merge
    values = np.full((len(gather(columns[:0])), samples), np.nan)
    all_samples, all_injections = columns["sample"].to_numpy(), columns["injection"].to_numpy()
    all_channels, places = columns.groupby(["sample", "tag"]).ngroup().to_numpy(), columns[["export", "position"]]
    for batch in columns.groupby("batch").indices.values():
        _, first, member = np.unique(all_channels[batch], return_index=True, return_inverse=True)
        injections, injection = np.unique(all_injections[batch], return_inverse=True)
        members = all_samples[batch][first]
        stack = np.full((len(values), len(members), len(injections)), np.nan)
        for at, replicate in set(zip(member, injection, strict=True)):
            fractions = batch[(member == at) & (injection == replicate)]
            stack[:, at, replicate] = sum_fractions(gather(places.take(fractions)))
        # The runs first: a sample that fills several channels shares each run's level with the rest of its plex.
        by_channel = average_replicates(stack)
        for sample in np.unique(members):
            values[:, sample] = average_replicates(by_channel[:, None, members == sample])[:, 0]
    return values


def _merge_labelled(gather: Gather, columns: pd.DataFrame, samples: int) -> tuple[Floats, dict[str, Floats]]:
    """Merge the labelled runs of each sample.

    Ratios are taken within each run and then averaged: labels from different runs have no ratio.
    """
    present = set(columns["channel"])

    def channel(run: pd.DataFrame, name: str) -> Floats:
        own = run[run["channel"] == name]
        return gather(own)[:, 0] if len(own) else np.full(len(gather(own)), np.nan)

    def ratio(own: pd.DataFrame, name: str) -> Floats:
        above, below = name.split("/")
        by_injection = []
        for _, fractions in own.groupby("injection"):
            runs = [
                channel(run, name) if name in set(run["channel"]) else channel(run, above) - channel(run, below)
                for _, run in fractions.groupby(["export", "run"])
            ]
            by_injection.append(mean_observed(np.column_stack(runs)))
        return mean_observed(np.column_stack(by_injection))

    labels = [label for label in LABELS if label in present]
    layers = {label: _merge_intensities(gather, columns[columns["channel"] == label], samples) for label in labels}
    total = sum_fractions(np.stack(list(layers.values()), axis=-1)) if layers else None
    for name in RATIOS:
        if name in present or set(name.split("/")) <= present:
            layers[name] = _by_sample(columns, samples, partial(ratio, name=name))
    return next(iter(layers.values())) if total is None else total, layers


def _removals(exports: Sequence[Export], features: int) -> tuple[Removal, ...]:
    """One running account over all the files."""
    if len(exports) == 1:
        return exports[0].removals
    kept = sum(each.removals[0].removed + each.removals[0].kept for each in exports)
    counts: dict[str, int] = {}
    for removal in (removal for each in exports for removal in each.removals):
        counts[removal.reason] = counts.get(removal.reason, 0) + removal.removed
    counts["merged with the same feature of another file"] = sum(len(each.features) for each in exports) - features
    return tuple(Removal("read", reason, count, kept := kept - count) for reason, count in counts.items())


def _export_messages(exports: Sequence[Export]) -> Iterator[Message]:
    yield from dict.fromkeys(message for each in exports for message in each.messages)
    if len({each.format for each in exports}) > 1:
        yield Message("warning", "The files are in different formats. Check that their quantities are comparable.")


def _merge_messages(columns: pd.DataFrame) -> Iterator[Message]:
    columns = columns.assign(injection=columns["injection"] + "\t" + columns["tag"])
    runs = columns.drop_duplicates(["sample", "injection", "export", "run"])
    if fractionated := runs.loc[runs.duplicated(["sample", "injection"]), "sample"].nunique():
        yield Message("info", f"The fractions of {fractionated} samples were summed.")
    if repeated := int((runs.groupby("sample")["injection"].nunique() > 1).sum()):
        yield Message("info", f"The technical replicates of {repeated} samples were averaged, and count as one each.")
