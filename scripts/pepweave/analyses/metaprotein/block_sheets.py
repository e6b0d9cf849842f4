"""The one sheet of several blocks of runs."""

import pandas as pd

RUN_BLOCK = "run_block"  # the column that names each sample's dataset


def join_sheets(sheet: pd.DataFrame, other: pd.DataFrame, *, names: tuple[str, str]) -> pd.DataFrame:
    """Stack two sheets, each with its name as the block of its samples, unless it has been joined before."""
    parts = [
        each if RUN_BLOCK in each else each.assign(**{RUN_BLOCK: name})
        for each, name in zip((sheet, other), names, strict=True)
    ]
    return pd.concat(parts, ignore_index=True).fillna("")
