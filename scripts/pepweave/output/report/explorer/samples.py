"""The samples as the page's plots order and colour them."""

from typing import Any

import pandas as pd

from pepweave.output.figures.colours import condition_colour
from pepweave.output.report.explorer.columns import cells
from pepweave.typedefs import SampleTimes

MOST_LEVELS = 12  # a column of numbers with more levels is a measurement


def sample_data(samples: pd.DataFrame, *, series: SampleTimes) -> dict[str, Any]:
    """Order and colour the samples.

    A line runs through one `series`: a replicate's times, or else all samples by condition.
    """
    ordered = samples.sort_values("condition_number", kind="stable").assign(series=0)
    if series:
        course = pd.DataFrame([series[name] for name in samples["sample"]], columns=["time", "replicate", "group"])
        numbers = course.groupby(["group", "replicate"], sort=False).ngroup()
        ordered = samples.assign(series=numbers, time=course["time"], group=course["group"])
        ordered = ordered.sort_values(["series", "time"])
    return {
        "names": ordered["sample"].tolist(),
        "conditions": ordered["condition"].tolist(),
        "colours": ordered["condition_number"].map(condition_colour).tolist(),
        "places": (ordered["condition_number"] - 1).tolist(),
        "series": ordered["series"].tolist(),
        **({"times": ordered["time"].tolist(), "groups": ordered["group"].tolist()} if series else {}),
    }


def pca_data(pca: pd.DataFrame, samples: pd.DataFrame, sheet: pd.DataFrame) -> dict[str, Any]:
    names = pca["sample"].unique()
    conditions, sheet = (table.set_index("sample").loc[names] for table in (samples, sheet))
    colours = conditions["condition_number"].map(condition_colour).tolist()
    places = (conditions["condition_number"] - 1).tolist()
    columns = [{"name": "Condition", "cells": conditions["condition"].tolist(), "colours": colours, "places": places}]
    columns += [
        _column(name, column)
        for name, column in sheet.items()
        if column.nunique() > 1 and not column.equals(conditions["condition"])
    ]
    components = [
        {
            "label": f"Component {number} ({rows['variance_explained'].iloc[0]:.0%} of variance)",
            "scores": cells(rows["score"]),
        }
        for number, rows in pca.groupby("component")
    ]
    suspects = conditions.reindex(columns=["suspect"])["suspect"].astype("str").fillna("").tolist()
    return {"samples": list(names), "columns": columns, "components": components, "suspects": suspects}


def _column(name: str, column: pd.Series) -> dict[str, Any]:
    numbers = pd.to_numeric(column.mask(column == ""), errors="coerce").astype(float)
    if column.nunique() > MOST_LEVELS and (numbers.notna() == (column != "")).all():
        return {"name": name, "cells": column.tolist(), "numbers": cells(numbers)}
    colours = [condition_colour(code + 1) for code in pd.factorize(column)[0]]
    return {"name": name, "cells": column.tolist(), "colours": colours}
