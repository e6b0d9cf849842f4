"""What the report says of any one contrast or test."""

from typing import Any

import pandas as pd

TOP_HITS = 15


def result_counts(rows: pd.DataFrame, results: pd.DataFrame) -> dict[str, Any]:
    """Count the results of one contrast or test. `results` are those of the `rows` that have one."""
    return {
        "with_result": len(results),
        "without_result": len(rows) - len(results),
        "reasons": rows["note"].drop(results.index).replace("", "no reason given").value_counts().to_dict(),
        "significant": int(results["significant"].sum()),
    }


def has_values(rows: pd.DataFrame, column: str) -> bool:
    return column in rows and any(cell != "" for cell in rows[column].dropna())


def filled_columns(rows: pd.DataFrame) -> set[str]:
    return {column for column in rows.columns if has_values(rows, column)}
