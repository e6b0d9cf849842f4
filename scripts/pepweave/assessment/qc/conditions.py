"""Which condition each sample belongs to."""

from collections.abc import Sequence

import pandas as pd

ONE_GROUP = "all samples"


def condition_table(sheet: pd.DataFrame, groups: Sequence[str]) -> pd.DataFrame:
    """`sample`, `condition`, and `condition_number`, which counts from 1 in the sheet's order and picks the colour."""
    if not groups:
        return pd.DataFrame({"sample": sheet["sample"], "condition": ONE_GROUP, "condition_number": 1})
    levels = sheet[list(groups)].fillna("")
    labels = [" / ".join(level or "(empty)" for level in row) for row in levels.itertuples(index=False)]
    numbers = levels.groupby(list(groups), sort=False).ngroup() + 1
    return pd.DataFrame({"sample": sheet["sample"], "condition": labels, "condition_number": numbers})
