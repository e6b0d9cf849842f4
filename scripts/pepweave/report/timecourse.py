"""What the report shows of a time course."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pepweave.report.tested import TOP_HITS, filled_columns, result_counts
from pepweave.summary.hits import unit

_MOST_DISCORDANT = 30


def timecourse_results(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> dict[str, Any]:
    shapes, discordant = tables["shapes"], tables["discordant"]
    tests = tables["timecourse"].groupby("test", sort=False)
    return {
        "unit": unit(settings),
        "tests": [_test(str(name), rows, shapes, settings) for name, rows in tests],
        "discordant": discordant.sort_values("correlation", kind="stable").head(_MOST_DISCORDANT).to_dict("records"),
        "discordant_count": len(discordant.drop_duplicates(["protein", "feature"])),
        "discordant_cut": len(discordant) > _MOST_DISCORDANT,
        "discordant_columns": filled_columns(discordant),
    }


def _test(name: str, rows: pd.DataFrame, shapes: pd.DataFrame, settings: Mapping[str, Any]) -> dict[str, Any]:
    """`rows` are ranked. Where there are groups, a hit has several shapes, which only `shapes.tsv` lists."""
    results = rows.assign(significant=rows["significant"].eq(True)).dropna(subset="p_value")
    top = results.head(TOP_HITS)
    if len(shapes) and shapes["group"].eq("").all():
        described = shapes[["id", "protein", "shape", "peak_time", "amplitude"]]
        top = top.merge(described, how="left", on=["id", "protein"])
    return {
        "name": name,
        "groups": (settings.get("comparisons") or {}).get(name),
        **result_counts(rows, results),
        "top": top.to_dict("records"),
        "columns": filled_columns(top),
    }
