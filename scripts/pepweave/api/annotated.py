"""To and from AnnData, which is an optional dependency."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pepweave.errors import InputError, quoted, suggest
from pepweave.paths import folder_name

_NAMING = ["id", "protein", "gene"]


def is_anndata(data: object) -> bool:
    """Whoever has one has imported its package."""
    return "anndata" in sys.modules and isinstance(data, sys.modules["anndata"].AnnData)


def tables_of(data: Any, layer: str | None) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, str]]:
    """Its values in our wide format, its sheet, and the dataset's keys that it implies."""
    if layer is not None and layer not in data.layers:
        raise InputError(
            f'there is no layer "{layer}". {suggest(layer, filter(None, data.layers))}', file="the AnnData"
        )
    if (cells := data.X if layer is None else data.layers[layer]) is None:
        raise InputError("it has no `X`. Name a `layer`.", file="the AnnData")
    if hasattr(cells, "tocoo"):  # sparse, where a cell that is not stored was not measured
        stored, cells = cells.tocoo(), np.full(cells.shape, np.nan)
        cells[stored.row, stored.col] = stored.data
    if taken := sorted(set(data.obs_names) & {"feature", "protein", "gene", "sample"}):
        raise InputError(f"a sample cannot be named {quoted(taken)}. Rename it.", file="the AnnData")
    var = data.var.reset_index(drop=True)
    features = var.get("feature", var.get("id", pd.Series(data.var_names)))
    names = pd.DataFrame({"feature": features, "protein": var.get("protein", features), "gene": var.get("gene", "")})
    values = pd.DataFrame(np.asarray(cells, dtype=float).T, columns=data.obs_names)
    sheet = data.obs.reset_index(drop=True)
    if "sample" in sheet and sheet["sample"].astype("str").tolist() != list(data.obs_names):
        problem = 'the column "sample" of `obs` differs from `obs_names`, which name the samples here. Rename it.'
        raise InputError(problem, file="the AnnData")
    scale = data.uns.get("pepweave", {}).get("scale") if layer is None else None
    keys = {"format": "wide"} | ({"scale": scale} if scale else {})
    return pd.concat([names, values], axis=1), sheet.assign(sample=list(data.obs_names)), keys


def anndata_of(
    abundances: pd.DataFrame | None, sheet: pd.DataFrame, results: Mapping[str, pd.DataFrame], uns: Mapping[str, Any]
) -> Any:
    """`results` has a table for each contrast, test or screen, whose rows have an `id`."""
    try:
        import anndata
    except ImportError as error:
        raise ImportError("this needs the package anndata. Install it with `pip install anndata`.") from error
    obs = _with_categories(_storable(sheet.set_index("sample")))
    if abundances is None:
        return anndata.AnnData(obs=obs, var=_storable(pd.DataFrame()), uns={"pepweave": _stored_tables(uns)})
    var, values = abundances.iloc[:, : len(_NAMING)], abundances.iloc[:, len(_NAMING) :]
    twice = var["id"].duplicated(keep=False)  # a feature that is listed under two proteins
    names = pd.Index(var["id"].mask(twice, var["id"] + " " + var["protein"]), dtype=object).rename(None)
    varm = {}
    for name, table in results.items():
        shared = ["id", *table.columns.intersection(["protein"])]
        aligned = var[shared].merge(table.drop_duplicates(shared), how="left", on=shared)
        varm[folder_name(name)] = _storable(aligned.drop(columns=_NAMING, errors="ignore").set_axis(names))
    return anndata.AnnData(
        values.to_numpy(float).T,
        obs=obs.loc[values.columns].set_axis(pd.Index(values.columns, dtype=object)),
        var=_with_categories(_storable(var.set_axis(names))),
        varm=varm,
        uns={"pepweave": {**_stored_tables(uns), "scale": "log2"}},
    )


def _stored_tables(uns: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _storable(each) if isinstance(each, pd.DataFrame) else each for name, each in uns.items()}


def _with_categories(table: pd.DataFrame) -> pd.DataFrame:
    """Text that repeats. Left to itself, anndata 0.12 gives its categories a type that it cannot write."""
    repeating = (name for name, column in table.items() if column.dtype == object and not column.is_unique)
    return table.astype({name: pd.CategoricalDtype(pd.Index(table[name].unique(), dtype=object)) for name in repeating})


def _storable(table: pd.DataFrame) -> pd.DataFrame:
    """With the types that an h5ad file takes, whatever the version of anndata."""
    columns = {}
    for name, column in table.items():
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
