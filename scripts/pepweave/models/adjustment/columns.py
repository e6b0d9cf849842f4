"""The site's and the protein's own results, beside the adjusted one."""

import numpy as np
import pandas as pd

_SHOWN = ("log2_fc", "p_value", "q_value")
_MARKS = ("adjusted", "adjustment", "matched_protein")


def side_by_side(adjusted: pd.DataFrame, sites: pd.DataFrame, proteins: pd.DataFrame, *, by: str) -> pd.DataFrame:
    """Join three called tables, whose tests are named in the column `by`. Each was corrected over its own rows."""
    table = adjusted[[*adjusted.columns.drop(list(_MARKS)), *_MARKS]]
    joins = (("site", sites, ["id", "protein"], ["id", "protein"]), ("protein", proteins, ["matched_protein"], ["id"]))
    for prefix, own, ours, theirs in joins:
        shown = [column for column in _SHOWN if column in own]
        named = own[[by, *theirs, *shown]].set_axis([by, *ours, *(f"{prefix}_{each}" for each in shown)], axis=1)
        table = table.merge(named.drop_duplicates([by, *ours]), how="left", on=[by, *ours])
    return table


def marked(table: pd.DataFrame, adjusted: np.ndarray, route: np.ndarray, proteins: np.ndarray) -> pd.DataFrame:
    """Add the columns that say whether, how and for which protein each row was adjusted."""
    cells = {"adjustment": np.where(adjusted, route, ""), "matched_protein": proteins}
    return table.assign(adjusted=adjusted, **cells).astype(dict.fromkeys(cells, "str"))
