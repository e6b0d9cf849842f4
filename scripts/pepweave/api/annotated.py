"""To and from AnnData, which is an optional dependency."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pepweave.errors import InputError, quoted, suggest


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


def anndata_of(parts: Mapping[str, Any]) -> Any:
    try:
        import anndata
    except ImportError as error:
        raise ImportError("this needs the package anndata. Install it with `pip install anndata`.") from error
    return anndata.AnnData(**parts)
