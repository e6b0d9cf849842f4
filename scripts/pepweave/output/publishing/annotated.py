"""An analysis as the parts of an AnnData: for `abundances.h5ad`, and for Python."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pepweave import __version__
from pepweave.analyses import analysis_type
from pepweave.assessment.summary.abundances import NAMING
from pepweave.io.storage.results import read_by_sample, read_sheet, read_table
from pepweave.paths import folder_name
from pepweave.typedefs import Tables

FORMAT_VERSION = 1
_ADJUSTED = "The layer `adjusted` is X less the fitted batches and covariates. It is for plots, and not for new tests."


def h5ad_file(*, tables: Mapping[str, str], kind: str, numeric: Sequence[str], output: str) -> None:
    """The step that writes `abundances.h5ad`. `tables` are paths."""
    from pepweave.io.storage.h5ad import write_h5ad

    readers = {"sheet": read_sheet, "abundances": read_by_sample, "abundances_adjusted": read_by_sample}
    read = {name: readers.get(name, read_table)(path) for name, path in tables.items()}
    write_h5ad(annotated_parts(read, kind=kind, numeric=numeric), output)


def annotated_parts(tables: Tables, *, kind: str, numeric: Sequence[str]) -> dict[str, Any]:
    """The arguments of `AnnData`, from an analysis's `annotated_tables`. `numeric` are columns of the sheet."""
    traits, sheet = analysis_type(kind), tables["sheet"].set_index("sample")
    for column in sheet.columns.intersection([*numeric, "run_order"]):
        numbers = pd.to_numeric(sheet[column].str.replace(",", "."), errors="coerce")
        sheet[column] = numbers if (numbers.notna() | sheet[column].eq("")).all() else sheet[column]
    obs = _with_categories(_storable(sheet))
    uns: dict[str, Any] = {name: _storable(tables[name]) for name in (*traits.listings, "messages")}
    uns |= {"format_version": FORMAT_VERSION, "version": __version__}
    if traits.summary is None:
        return {"obs": obs, "var": _storable(pd.DataFrame()), "uns": {"pepweave": uns}}
    var, values = tables["abundances"].iloc[:, : len(NAMING)], tables["abundances"].iloc[:, len(NAMING) :]
    twice = var["id"].duplicated(keep=False)  # a feature that is listed under two proteins
    names = pd.Index(var["id"].mask(twice, var["id"] + " " + var["protein"]), dtype=object).rename(None)
    layers = {}
    if "abundances_adjusted" in tables:  # its QC runs come last
        layers["adjusted"] = tables["abundances_adjusted"].iloc[:, len(NAMING) :].to_numpy(float).T[: values.shape[1]]
        uns["adjusted"] = _ADJUSTED
    return {
        "X": values.to_numpy(float).T,
        "obs": obs.loc[values.columns].set_axis(pd.Index(values.columns, dtype=object)),
        "var": _with_categories(_storable(var.set_axis(names))),
        "varm": _results(tables[traits.listings[0]], var, names, kind),
        "layers": layers,
        "uns": {"pepweave": uns | {"scale": "log2"}},
    }


def _results(main: pd.DataFrame, var: pd.DataFrame, names: pd.Index, kind: str) -> dict[str, pd.DataFrame]:
    """A table for each contrast, test or screen, with the rows of `var`."""
    traits = analysis_type(kind)
    assert traits.summary is not None
    summary = traits.summary.load()
    main = main.rename(columns={summary.id_column: "id"})
    views = main.groupby(summary.view_column, sort=False) if summary.view_column else [(traits.listings[0], main)]
    results = {}
    for name, rows in views:
        shared = ["id", *rows.columns.intersection(["protein"])]
        aligned = var[shared].merge(rows.drop_duplicates(shared), how="left", on=shared)
        own = aligned.drop(columns=[*NAMING, summary.view_column], errors="ignore")
        results[folder_name(str(name))] = _storable(own.set_axis(names))
    return results


def _keys(names: Iterable[str]) -> list[str]:
    """Names for HDF5, where "/" would begin a group. One that is changed never takes the place of another."""
    taken = {*(names := list(names)), "_index", ".", ""}
    keys = []
    for name in names:
        key = name.replace("/", "_")
        while key in taken and (key != name or key in ("_index", ".", "")):
            key += "_"
        taken.add(key)
        keys.append(key)
    return keys


def _with_categories(table: pd.DataFrame) -> pd.DataFrame:
    """Text that repeats. Left to itself, anndata 0.12 gives its categories a type that it cannot write."""
    repeating = (name for name, column in table.items() if column.dtype == object and not column.is_unique)
    return table.astype({name: pd.CategoricalDtype(pd.Index(table[name].unique(), dtype=object)) for name in repeating})


def _storable(table: pd.DataFrame) -> pd.DataFrame:
    """With the names and types that an h5ad file takes, whatever the version of anndata."""
    columns = {}
    for name, (_, column) in zip(_keys(table.columns), table.items(), strict=True):
        kind = pd.api.types.infer_dtype(column, skipna=True)
        if kind == "boolean":
            columns[name] = column.eq(True).fillna(False).to_numpy(bool)
        elif kind in ("string", "mixed", "empty"):
            columns[name] = column.fillna("").astype("str").to_numpy(object)
        else:
            columns[name] = column.to_numpy(
                None if column.notna().all() and column.dtype != object else float, na_value=np.nan
            )
    index = pd.Index(table.index.astype("str"), dtype=object).rename(None)
    return pd.DataFrame({name: pd.Series(cells, index, cells.dtype) for name, cells in columns.items()}, index)
