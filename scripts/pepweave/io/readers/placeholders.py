"""What stands in an export where a value or a name should: a constant for a gap, a date for a gene."""

from dataclasses import replace

import numpy as np

from pepweave.errors import quoted
from pepweave.io.readers.dates import is_date, is_date_of_two_genes
from pepweave.io.readers.export import RATIOS, Export
from pepweave.io.readers.floors import floor_cells
from pepweave.matrix import Message, Removal

_KEEP = "set the dataset's `placeholders: keep`"


def without_placeholders(export: Export, *, keep: bool) -> Export:
    """The export with gaps for its floors, and without the proteins that a date has merged. `keep` changes nothing."""
    export = _dates_named(export, keep=keep)
    return export if keep else _floors_emptied(export)


def _floors_emptied(export: Export) -> Export:
    amounts = ~export.columns["channel"].isin(RATIOS).to_numpy()
    found = floor_cells(export.values if amounts.all() else export.values[:, amounts])
    if found is None:
        return export
    cells = np.zeros(export.values.shape, dtype=bool)
    cells[:, amounts] = found
    low, high = export.values[cells].min(), export.values[cells].max()
    what = f"{2**low:.6g} (log2 {low:.4g})" if low == high else f"{2**low:.6g} to {2**high:.6g}"
    text = (
        f"Some values ({np.count_nonzero(cells):,}) stand at a floor of {what}, apart from the measurements. They "
        f"were taken for gaps that had been filled, and count as missing. If they were measured, {_KEEP}."
    )
    values = np.where(cells, np.nan, export.values)
    return replace(export, values=values, messages=(*export.messages, Message("warning", text)))


def _dates_named(export: Export, *, keep: bool) -> Export:
    features = export.features
    columns = (features[column].astype("str") for column in ("feature", "protein", "gene"))
    dates = sorted({name for names in columns for name in names[is_date(names)].unique()})
    if not dates:
        return export
    text = (
        f"Some proteins or genes are named by dates: {quoted(dates)}. A spreadsheet does this to genes such as MARCH1 "
        "and SEPT2, and gene sets will not find them. Give the table as the engine wrote it, or restore the names."
    )
    proteins = features["protein"]
    merged = is_date_of_two_genes(proteins) & proteins.duplicated(keep=False).to_numpy()
    if merged.any():
        text += f" The features of {quoted(proteins[merged].unique())} may belong to two genes, a MARC and a MARCH"
        text += "." if keep or merged.all() else f", and were left out. To take them as one protein, {_KEEP}."
    export = replace(export, messages=(*export.messages, Message("warning", text)))
    if keep or merged.all() or not merged.any():
        return export
    removal = Removal("read", "protein is a date that two genes become", int(merged.sum()), int((~merged).sum()))
    return replace(
        export,
        features=features[~merged].reset_index(drop=True),
        values=export.values[~merged],
        layers={name: layer[~merged] for name, layer in export.layers.items()},
        removals=(*export.removals, removal),
    )
