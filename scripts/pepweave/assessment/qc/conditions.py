"""Which condition each sample belongs to."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepweave.io.sheets.roles import BLANK, QC, is_control, is_pool, roles

ONE_GROUP = "all samples"
CONTROL_LABELS = {QC: "QC pool", BLANK: "blank"}


def condition_table(sheet: pd.DataFrame, groups: Sequence[str]) -> pd.DataFrame:
    """`sample`, `condition`, and `condition_number`, which counts from 1 in the sheet's order and picks the colour.

    Controls go by their role and are numbered last, so that they change no condition's colour.
    """
    controls = is_control(sheet)
    table = _study_conditions(sheet[~controls], groups)
    if not controls.any():
        return table
    labels = roles(sheet)[controls].map(CONTROL_LABELS)
    numbers = table["condition_number"].nunique() + np.where(is_pool(sheet)[controls], 2, 1)
    own = pd.DataFrame({"sample": sheet["sample"][controls], "condition": labels, "condition_number": numbers})
    return pd.concat([table, own]).loc[sheet.index]


def _study_conditions(sheet: pd.DataFrame, groups: Sequence[str]) -> pd.DataFrame:
    if not groups:
        return pd.DataFrame({"sample": sheet["sample"], "condition": ONE_GROUP, "condition_number": 1})
    levels = sheet[list(groups)].fillna("")
    labels = [" / ".join(level or "(empty)" for level in row) for row in levels.itertuples(index=False)]
    numbers = levels.groupby(list(groups), sort=False).ngroup() + 1
    return pd.DataFrame({"sample": sheet["sample"], "condition": labels, "condition_number": numbers})
