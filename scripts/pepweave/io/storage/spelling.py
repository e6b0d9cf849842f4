"""A table's cells as text, a column at a time. Python's own formatting takes three times as long."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pepweave.arrays import Floats

_DIGITS = 12
_PLAIN = (1e-4, 1e9)  # between these sizes, Arrow and Python both write a number without an exponent
_POWERS = np.array([float(10**power) for power in range(20)])


def spelled_rows(table: pd.DataFrame) -> str:
    """The lines of a table, without its header."""
    columns = [_spelled(column) for _, column in table.items()]
    if len(columns) == 1:  # an empty line would be skipped on reading
        columns = [pc.replace_substring_regex(columns[0].fill_null(""), "^$", '""')]
    lines = pc.binary_join_element_wise(*columns, "\t", null_handling="replace")
    return "\n".join([*lines.to_pylist(), ""])


def _spelled(column: pd.Series) -> pa.Array:
    if column.dtype.kind == "f":
        return _numbers(column.to_numpy(float, na_value=np.nan))
    if column.dtype.kind in "biu":
        return pa.array(column).cast(pa.string())
    if not isinstance(column.dtype, pd.StringDtype):
        column = column.astype(object).map(str, na_action="ignore").astype("str")
    text = pa.array(column).cast(pa.string())
    if not pc.any(needs_quotes := pc.match_substring_regex(text, '[\t\n\r"]')).as_py():
        return text
    return pc.if_else(
        needs_quotes, pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', ""), text
    )


def _numbers(values: Floats) -> pa.Array:
    """As the format `.12g` gives them. Arrow writes a rounded number with just its digits."""
    size = np.abs(values)
    plain = (size >= _PLAIN[0]) & (size < _PLAIN[1])
    size = np.where(plain, size, 1.0)
    scale = _POWERS[_DIGITS - 1 - np.floor(np.log10(size)).astype(int)]
    digits = np.rint(scaled := size * scale)
    # Near a tie or a power of ten, the product's own rounding error could change the last digit.
    plain &= (np.abs(scaled - digits) < 0.499) & (scaled >= _POWERS[_DIGITS - 1]) & (scaled < _POWERS[_DIGITS])
    text = pa.array(np.copysign(digits / scale, values), mask=~plain).cast(pa.string())
    others = ~plain & ~np.isnan(values)
    return pc.replace_with_mask(
        text, others, pa.array([f"{each:.12g}" for each in values[others].tolist()], pa.string())
    )
