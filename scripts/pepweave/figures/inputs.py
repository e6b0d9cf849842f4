"""Reading the finished tables that figures and pages show."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from pepweave.storage.files import read_tsv

_TEXT_COLUMNS = ("condition", "other", "step", "reason", "level", "text")
_RATIO_TEXT_COLUMNS = ("run", "numerator", "denominator", "first_group", "second_group")


def read_tables(paths: Mapping[str, str | Path]) -> dict[str, pd.DataFrame]:
    return {name: read_tsv(path, text=_TEXT_COLUMNS + _RATIO_TEXT_COLUMNS) for name, path in paths.items()}
