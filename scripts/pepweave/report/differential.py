"""What the report shows of a differential analysis."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pepweave.report.tested import TOP_HITS, filled_columns, result_counts
from pepweave.summary.hits import by_contrast, sides, unit, with_result


def differential_results(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> dict[str, Any]:
    contrasts = [_contrast(name, rows, settings) for name, rows in by_contrast(tables["differential"])]
    return {"unit": unit(settings), "contrasts": contrasts}


def _contrast(name: str, rows: pd.DataFrame, settings: Mapping[str, Any]) -> dict[str, Any]:
    results = with_result(rows)
    calls = rows.loc[rows["significant"], "log2_fc"]
    directed = results["log2_fc"].notna().any()
    top = results.head(TOP_HITS)
    return {
        "name": name,
        "sides": sides(settings, name),
        **result_counts(rows, results),
        "up": int((calls > 0).sum()) if directed else None,
        "down": int((calls < 0).sum()) if directed else None,
        "top": top.to_dict("records"),
        "columns": filled_columns(top),
    }
