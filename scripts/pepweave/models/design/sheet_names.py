"""Finding the sheet's columns and levels that a config names."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.errors import InputError, quoted, suggest
from pepweave.io.tables import header_key, parse_numbers


def find_column(samples: pd.DataFrame, name: str) -> str:
    """The column as the sheet spells it."""
    if name in samples:
        return name
    alike = [column for column in samples if header_key(column) == header_key(name)]
    if len(alike) != 1:
        raise InputError(f'the sample sheet has no column "{name}". {suggest(name, samples.columns)}')
    return alike[0]


def levels_of(samples: pd.DataFrame, column: str) -> list[str]:
    """The levels in the order of the sheet."""
    return list(dict.fromkeys(samples[column]))


def check_level(samples: pd.DataFrame, column: str, level: str) -> None:
    levels = levels_of(samples, column)
    if level not in levels:
        raise InputError(f'no sample has "{level}" in the column "{column}". {suggest(level, levels)}')


def check_filled(samples: pd.DataFrame, column: str) -> None:
    if empty := samples.loc[samples[column] == "", "sample"].tolist():
        raise InputError(
            f'the column "{column}" of the sample sheet is empty for {quoted(empty)}, or differs between a sample\'s '
            'rows. Fill it in, or leave those samples out. "NA" counts as empty, so rename a level that is called so.'
        )


def numbers_of(samples: pd.DataFrame, column: str) -> Floats:
    try:
        numbers = np.asarray(parse_numbers(samples[column].tolist()), dtype=float)
    except InputError as error:
        raise InputError(f'the column "{column}" of the sample sheet must hold numbers: {error.problem}') from error
    if lacking := samples.loc[~np.isfinite(numbers), "sample"].tolist():
        raise InputError(
            f'the column "{column}" of the sample sheet has no number for {quoted(lacking)}. '
            "Fill it in, or leave those samples out."
        )
    return numbers


def weights_of(samples: pd.DataFrame, name: str) -> Floats:
    weights = numbers_of(samples, find_column(samples, name))
    if (weights <= 0).any():
        raise InputError(f'the weights in the column "{name}" must be above zero. Leave such samples out instead.')
    return weights


def in_subset(samples: pd.DataFrame, subset: Mapping[str, Sequence[str]]) -> Bools:
    """Which samples have one of the listed values in each listed column."""
    chosen = np.ones(len(samples), dtype=bool)
    for name, levels in subset.items():
        column = find_column(samples, name)
        for level in levels:
            check_level(samples, column, level)
        chosen &= samples[column].isin(levels).to_numpy()
    if not chosen.any():
        raise InputError("no sample meets every condition of `subset`. Loosen it.")
    return chosen
