"""What a sheet says of how a cohort was run: which runs are controls, and the order and batches of all runs."""

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.errors import InputError
from pepweave.io.tables import header_key, parse_numbers

STUDY, QC, BLANK = "sample", "qc", "blank"


def stated_roles(samples: pd.DataFrame) -> pd.Series:
    return _cells(samples, "role").str.casefold()


def roles(samples: pd.DataFrame) -> pd.Series:
    """Each run's role: `QC`, `BLANK`, or `STUDY` for any other value and where the sheet has no column `role`."""
    stated = stated_roles(samples)
    return stated.where(stated.isin([QC, BLANK]), STUDY)


def is_control(samples: pd.DataFrame) -> Bools:
    return (roles(samples) != STUDY).to_numpy()


def is_pool(samples: pd.DataFrame) -> Bools:
    return (roles(samples) == QC).to_numpy()


def run_order(samples: pd.DataFrame) -> Floats:
    """The sheet's numbers, which may start again in each batch.

    NaN where there is none, as for a sample that was merged from runs with different numbers.
    """
    try:
        order = np.asarray(parse_numbers(_cells(samples, "run_order").tolist()), dtype=float)
    except InputError as error:
        raise InputError(
            f'the column "run_order" of the sample sheet must number the runs: {error.problem} If it means something '
            "else, rename it."
        ) from error
    return np.where(np.isfinite(order), order, np.nan)


def batches(samples: pd.DataFrame) -> pd.Series:
    """Each run's `batch`, or "". A control without one takes the nearest run's, if the numbers do not start again."""
    named, order = _cells(samples, "batch").copy(), run_order(samples)
    known = (named != "").to_numpy() & ~np.isnan(order)
    lacking = (named == "").to_numpy() & ~np.isnan(order) & is_control(samples)
    if known.any() and lacking.any() and not _restarts(order[known], named[known]):
        nearest = np.abs(order[lacking, None] - order[known]).argmin(axis=1)
        named[lacking] = named[known].to_numpy()[nearest]
    return named


def sequences(samples: pd.DataFrame) -> pd.Series:
    """The runs within which `run_order` can be compared: each batch if the numbers start again, or else all ("")."""
    named, order = batches(samples), run_order(samples)
    known = (named != "").to_numpy() & ~np.isnan(order)
    return named if _restarts(order[known], named[known]) else pd.Series("", samples.index)


def _restarts(order: Floats, named: pd.Series) -> bool:
    return bool((named.groupby(order).nunique() > 1).any())


def _cells(samples: pd.DataFrame, name: str) -> pd.Series:
    alike = (column for column in samples if header_key(str(column)) == header_key(name))
    column = name if name in samples else next(alike, None)
    return pd.Series("", samples.index, dtype="str") if column is None else samples[column].fillna("").astype("str")
