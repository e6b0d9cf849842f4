"""How the figures and the report both read `differential.tsv`, so that they name the same hits."""

from collections.abc import Iterator

import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.io.tables import header_key
from pepweave.typedefs import Settings, Tables


def by_contrast(differential: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each contrast's rows, strongest first: calls, then small p-values, then large changes."""
    table = differential.assign(significant=differential["significant"].eq(True), size=differential["log2_fc"].abs())
    for contrast, rows in table.groupby("contrast", sort=False):
        ordered = rows.sort_values(["significant", "p_value", "size", "id"], ascending=[False, True, False, True])
        yield str(contrast), ordered.drop(columns="size")


def with_result(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["log2_fc"].notna() | rows["p_value"].notna()]


def unit(settings: Settings) -> str:
    """What a row of the results stands for. The plotters' settings say under `noun` what was measured."""
    return str(settings.get("noun", "feature")) if settings.get("level") == "feature" else "protein"


def sides(settings: Settings, contrast: str) -> tuple[str, str] | None:
    """The numerator and denominator, if the contrast compares two levels."""
    entry = (settings.get("contrasts") or {}).get(contrast, {})
    return (str(entry["numerator"]), str(entry["denominator"])) if {"numerator", "denominator"} <= set(entry) else None


def slope_label(settings: Settings, contrast: str) -> str:
    """What `log2_fc` holds if the contrast is the slope of a numeric column; otherwise empty."""
    entry = (settings.get("contrasts") or {}).get(contrast)
    parts = [] if entry is None else entry.get("interaction", [entry])
    numeric = {header_key(name) for name in settings.get("numeric") or ()}
    slopes = [name for part in parts if header_key(name := part.get("factor", "condition")) in numeric]
    difference = "difference in " * (len(parts) > len(slopes))
    return f"{difference}log2 change per unit of {' and of '.join(slopes)}" if slopes else ""


def heatmap_words(kind: str) -> dict[str, str]:
    traits = analysis_type(kind)
    caption = "The strongest hits, with alike ones together; grey cells were not measured."
    caption += " Runs with swapped labels are turned round, so all read as the comparison does." * traits.of_ratios
    return {"label": traits.heat_map_label, "caption": caption}


def contrast_hits(tables: Tables) -> Iterator[tuple[str, pd.Series]]:
    for name, rows in by_contrast(tables["differential"]):
        yield name, rows.loc[rows["significant"], "id"]
