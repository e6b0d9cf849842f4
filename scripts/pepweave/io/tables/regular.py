"""pyarrow's reading of regular text, in which each line is a full row."""

from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from pepweave.io.tables.numbers import MISSING
from pepweave.io.tables.strings import stripped


def parse_columns(
    data: bytes, types: Mapping[int, pa.DataType], *, delimiter: str, length: int
) -> dict[int, pa.Array] | None:
    """Some columns by position, with text stripped. None unless every row has `length` cells of the right types."""
    has_quotes = b'"' in data
    if has_quotes and not _quotes_are_regular(data, delimiter):
        return None
    names = [str(position) for position in range(length)]
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, block_size=max(2**20, 1000 * length)),
            csv.ParseOptions(delimiter=delimiter, quote_char='"' if has_quotes else False, ignore_empty_lines=False),
            csv.ConvertOptions(
                check_utf8=False,
                column_types={names[position]: kind for position, kind in types.items()},
                include_columns=[names[position] for position in types],
                null_values=MISSING,
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = dict(zip(types, (column.combine_chunks() for column in table.columns), strict=True))
    return {each: stripped(cells) if cells.type == pa.string() else cells for each, cells in columns.items()}


def _quotes_are_regular(data: bytes, delimiter: str) -> bool:
    """Whether every cell that starts with a quote ends with one on the same line. pyarrow does not check."""
    mark = f"\\x{ord(delimiter):02x}"
    cell = rf' *(?:[^" {mark}\n][^{mark}\n]*)?|"(?:[^"\n]|"")*"'
    return pc.match_substring_regex(pa.scalar(data, pa.large_binary()), rf"\A(?:(?:{cell})[{mark}\n])*\z").as_py()
