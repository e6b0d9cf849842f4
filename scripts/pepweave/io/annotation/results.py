"""Descriptions are added to result tables as they leave their jobs, so that no analysis has to carry them."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from pepweave.io.storage.parquet import open_stored

_PROTEIN_COLUMNS = ("protein", "main_protein")


def with_descriptions(results: Mapping[str, Any], datasets: Iterable[pd.DataFrame]) -> Mapping[str, Any]:
    """Each table that has a protein and its `gene` ends in `description`, if the datasets' features have any."""
    described = [features[["protein", "description"]] for features in datasets if "description" in features]
    if not described:
        return results
    features = pd.concat(described)
    known = features[features["description"] != ""].drop_duplicates("protein").set_index("protein")["description"]
    return {name: _described(result, known) for name, result in results.items()}


def _described(table: Any, known: pd.Series) -> Any:
    if not isinstance(table, pd.DataFrame) or "gene" not in table:
        return table
    if (column := next((name for name in _PROTEIN_COLUMNS if name in table), None)) is None:
        return table
    descriptions = table[column].map(known).fillna("").astype("str")
    return table.drop(columns="description", errors="ignore").assign(description=descriptions)


def stored_descriptions(path: str) -> pd.DataFrame:
    """As much of a stored matrix's features as `with_descriptions` needs."""
    file, details = open_stored(path, kind="matrix")
    with file:
        has_any = "description" in details["feature_columns"]
        return file.read(["protein", "description"]).to_pandas() if has_any else pd.DataFrame()
