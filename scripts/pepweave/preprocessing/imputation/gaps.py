"""What the imputations share. A value for each gap is always listed in the row-major order of the NaN cells."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from pepweave.arrays import Floats, Ints, mean_observed
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix, Message


@dataclass(frozen=True)
class GapModel:
    """A normal distribution for each gap."""

    mean: Floats
    sd: Floats
    messages: tuple[Message, ...] = ()


def with_guesses(matrix: Matrix, guesses: Floats) -> Matrix:
    """Put a value in each gap. A NaN leaves the gap open."""
    values = matrix.values.copy()
    values[np.isnan(values)] = guesses
    return matrix.with_values(values)


def fill(matrix: Matrix, guesses: Floats) -> Matrix:
    """Put a value in each gap, as `with_guesses` does, and tell the user how many were filled."""
    filled = int((~np.isnan(guesses)).sum())
    matrix = with_guesses(matrix, guesses)
    matrix = matrix.noting(f"{filled:,} values ({filled / matrix.values.size:.1%}) were imputed.")
    if filled < len(guesses):
        return matrix.warning(f"{len(guesses) - filled:,} gaps stay open, since no value tells anything about them.")
    return matrix


def fill_with_draw(matrix: Matrix, model: GapModel, rng: np.random.Generator) -> Matrix:
    return fill(replace(matrix, messages=(*matrix.messages, *model.messages)), next(draw_guesses(matrix, model, rng)))


def draw_guesses(matrix: Matrix, model: GapModel, rng: np.random.Generator) -> Iterator[Floats]:
    """Yield one draw for all the gaps after another, without end."""
    order, noise = _gap_order(matrix), np.empty(len(model.mean))
    while True:
        noise[order] = rng.standard_normal(len(noise))
        yield model.mean + model.sd * noise


def content_order(values: Floats) -> tuple[Ints, Ints]:
    """An order of the rows and one of the columns, set by their values and not by their place or name.

    Random numbers and ties are dealt out in this order, so that sorting or renaming a table changes no result.
    """
    rounded = values.round(6)
    # Weighted by the row means, since after quantile normalization two samples can hold the very same values.
    placing = np.nansum(rounded * mean_observed(rounded)[:, None], axis=0)
    columns = np.argsort(placing, kind="stable")
    return _lexical_order(rounded[:, columns]), columns


def _gap_order(matrix: Matrix) -> Ints:
    """The gaps in `content_order`."""
    row_ranks, column_ranks = map(np.argsort, content_order(matrix.values))
    rows, columns = np.nonzero(np.isnan(matrix.values))
    return np.argsort(row_ranks[rows] * len(column_ranks) + column_ranks[columns])


def require_values(matrix: Matrix, *, least: int, method: str) -> None:
    """Refuse samples that have gaps to fill and too few values to learn from."""
    counts = (~np.isnan(matrix.values)).sum(axis=0)
    if sparse := list(compress(matrix.sample_names, counts < min(least, len(matrix.values)))):
        raise InputError(
            f"`{method}` imputation needs at least {least} value(s) in each sample, and there are fewer in "
            f"{quoted(sparse)}. Take each such sample out of the sheet, or choose another imputation."
        )


def _lexical_order(rows: Floats) -> Ints:
    """Sort whole rows as strings of bytes, which is much faster than a sort on each column."""
    cells = np.ascontiguousarray(np.where(np.isnan(rows), np.inf, rows + 0.0), dtype=">f8")
    return np.argsort(cells.view(f"V{cells.shape[1] * cells.itemsize}").ravel(), kind="stable")
