"""How much of the variance between samples each column of the sheet explains."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, divide, variance_observed
from pepweave.assessment.qc.fitting import indicators, rank, residuals

COLUMNS = ["factor", "role", "levels", "fitted_as", "share", "share_beyond_condition", "condition_share", "confounded"]


def column_design(cells: pd.Series, *, numeric: bool = False) -> Floats | None:
    """Code a column of the sheet as levels, or as a line if its numbers rarely repeat. None for a constant or an id."""
    cells = cells.fillna("")
    levels = cells.nunique()
    numbers = pd.to_numeric(cells[cells != ""], errors="coerce").astype(float)
    if (numeric or levels > (len(cells) + 1) / 2) and np.isfinite(numbers).all() and numbers.nunique() > 2:
        scaled = ((numbers - numbers.mean()) / numbers.std()).reindex(cells.index, fill_value=0.0)
        return np.column_stack([np.ones(len(cells)), scaled])
    return indicators(cells) if 1 < levels <= 0.75 * len(cells) else None


def variance_table(
    values: Floats, sheet: pd.DataFrame, *, groups: Sequence[str], conditions: pd.Series, numeric: Sequence[str] = ()
) -> pd.DataFrame:
    """Adjusted R squared, pooled over rows of unit variance: a column of random labels gets 0, whatever its levels.

    `share` is the column's alone, `share_beyond_condition` what it adds to the conditions, and `condition_share` what
    the conditions add to it. A column is `confounded` if it hides some difference between conditions altogether.
    """
    scaled = values / np.sqrt(variance_observed(values))[:, None]
    by_condition = indicators(conditions)
    of_conditions = _share(scaled, by_condition)
    rows = []
    for name in sheet.columns.drop("sample") if len(values) else ():
        design = column_design(sheet[name], numeric=name in numeric)
        if design is None:
            continue
        alone, levels = _share(scaled, design), sheet[name].nunique()
        row = [name, "condition" if name in groups else "other", levels]
        row += ["levels" if design.shape[1] == levels else "line", alone]
        if name not in groups:
            both = _share(scaled, np.hstack([by_condition, design]))
            confounded = rank(by_condition, design) < rank(by_condition) + rank(design) - 1
            row += [both - of_conditions, of_conditions if confounded else both - alone, confounded]
        rows.append(dict(zip(COLUMNS, row, strict=False)))
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"confounded": "boolean"})
    shares = [name for name in COLUMNS if "share" in name]
    table[shares] = table[shares].astype(float).clip(0, 1)
    return table.sort_values("share", ascending=False, kind="stable", ignore_index=True)


def _share(scaled: Floats, design: Floats) -> float:
    seen = ~np.isnan(scaled)
    # A level with no value in a row costs that row no degree of freedom.
    absent = (seen @ np.abs(design) == 0).sum(axis=1)
    freedom = np.maximum(seen.sum(axis=1) - rank(design) + absent, 0).sum()
    return 1 - float(divide(np.nansum(residuals(scaled, design) ** 2), freedom))
