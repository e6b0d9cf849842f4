"""How the figures and the report both read `enrichment.tsv`, so that they name the same sets."""

import pandas as pd

TESTS = {
    "rank": "Rank test",
    "over_all": "Among all hits",
    "over_up": "Among the hits that go up",
    "over_down": "Among the hits that go down",
    "all": "Every test",
}
MOST_SETS = 10


def top_sets(rows: pd.DataFrame, test: str) -> pd.DataFrame:
    """Pick the gene sets to show from one contrast's rows, which are in the order of their p-values.

    A set with no hit is not over-represented. A group's best set stands for it, and `similar` counts the others.
    """
    shown = (rows["test"] == test) & rows["p_value"].notna() & ((rows["hits"] > 0) | (test == "rank"))
    if "group" not in rows:  # a table of an earlier release
        return rows[shown].head(MOST_SETS).assign(similar=0, collection="")
    grouped = rows[shown & rows["group"].notna()]
    similar = grouped.groupby("group")["group"].transform("size") - 1
    return grouped.assign(similar=similar).drop_duplicates("group").head(MOST_SETS)
