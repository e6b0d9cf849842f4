"""An assay's values in the sample sheet."""

from typing import TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.errors import InputError, quoted
from pepweave.io.tables import parse_numbers

FEWEST_ASSAYED = 4


class Assay(TypedDict):
    column: str  # of the sheet
    measures: str  # a protein, a gene or a feature
    scale: str  # `linear` or `log2`


def assay_log2(samples: pd.DataFrame, assay: Assay) -> Floats:
    """Each sample's value in log2, and NaN where it was not assayed."""
    column = f'the column "{assay["column"]}" of the sample sheet'
    try:
        values = np.asarray(parse_numbers(samples[assay["column"]].tolist()), dtype=float)
    except InputError as error:
        raise InputError(f"{column} must hold numbers or empty cells: {error.problem}") from error
    values = np.where(np.isfinite(values), values, np.nan)
    if (~np.isnan(values)).sum() < FEWEST_ASSAYED or np.nanmin(values) == np.nanmax(values):
        raise InputError(f"{column} needs {FEWEST_ASSAYED} values that are not all the same. Fill it in.")
    if assay["scale"] == "log2":
        return values
    if low := list(samples["sample"][values <= 0]):
        raise InputError(f"{column} is 0 or less for {quoted(low)}. Empty those cells, or set `scale: log2`.")
    return np.log2(values)
