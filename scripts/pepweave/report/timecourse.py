"""What the report shows of a time course."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pepweave.report.differential import TOP_HITS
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
        "discordant_columns": _filled(discordant),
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
        "with_result": len(results),
        "without_result": len(rows) - len(results),
        "reasons": rows["note"].drop(results.index).replace("", "no reason given").value_counts().to_dict(),
        "significant": int(results["significant"].sum()),
        "top": top.to_dict("records"),
        "columns": _filled(top),
    }


def _filled(table: pd.DataFrame) -> set[str]:
    return {str(column) for column in table if (table[column].notna() & table[column].ne("")).any()}
