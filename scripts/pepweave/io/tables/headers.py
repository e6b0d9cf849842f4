"""Which row is the header, which delimiter splits it, and when two column names are the same."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from statistics import median_low, mode

from pepweave.errors import InputError, quoted
from pepweave.io.tables import limits
from pepweave.io.tables.records import Row, Splitter, Unfinished

IsHeader = Callable[[list[str]], bool]

DELIMITERS = "\t;,|"  # the least likely to be part of a cell comes first
_EXCEL_DELIMITER = re.compile(r'"?sep=([^\w\n"])"?[\t;, ]*(?=\n)', re.IGNORECASE)


class NoHeader(InputError):
    """No row is the header that the caller looks for. `columns` is the row that looks most like a header."""

    def __init__(self, columns: Sequence[str], *, file: str | Path | None = None) -> None:
        shown = quoted(name[:60] for name in columns if name)
        problem = f"the expected column names are not at the top of the file, which has {shown}. Check its header."
        super().__init__(problem, file=file)
        self.columns = list(columns)


def header_key(name: str) -> str:
    """A key that is blind to case, spaces, underscores and what R's `make.names` does to a name.

    Words stay apart, so "1_11" and "11_1" differ. Signs are lost, as in R, so "CD4+" and "CD4-" agree.
    """
    name = unicodedata.normalize("NFC", name.strip().casefold())
    name = re.sub(r"^x(?=[\d\W_])", "", name)  # R's prefix to a name that does not start with a letter
    return " ".join(re.findall(r"[^\W_]+", name)) or ("." if name else "")


def signs_agree(name: str, other: str) -> bool:
    """Whether the signs in two names agree.

    For names with one key: "CD4+" may have become "CD4." in R, but it is neither "CD4-" nor "CD4".
    """
    fewer, more = sorted((name, other), key=lambda each: each.count("+"))
    return fewer.count("+") == more.count("+") or ("+" not in fewer and fewer.count(".") > more.count("."))


def filled(cells: Iterable[str]) -> int:
    return sum(map(bool, cells))


def extent(cells: Sequence[str]) -> int:
    """The number of cells up to the last one that is filled."""
    return next((position for position in range(len(cells), 0, -1) if cells[position - 1]), 0)


def usual_length(rows: Sequence[Row]) -> int:
    return mode(len(row.cells) for row in rows)


def likely_header(rows: Sequence[Row]) -> int:
    """The first row that is about as full as the rows further down; titles and comments are not."""
    body = rows[len(rows) // 2 :]
    fullness = median_low(filled(row.cells) for row in body)
    length = min(len(row.cells) for row in body)
    for index, row in enumerate(rows[: limits.HEADER_ROWS]):
        is_comment = row.cells[0].startswith("#") and len(row.cells) != usual_length(body)
        for_row_names = not row.cells[0] or len(row.cells) == length - 1 > 1
        if not is_comment and len(row.cells) >= length - 1 and filled(row.cells) + for_row_names >= 0.75 * fullness:
            return index
    return 0


def matching_header(rows: Sequence[Row], is_header: IsHeader) -> int | None:
    """The first row that the caller accepts, but not a title such as "Sample" if a fuller row is accepted too."""
    title = None
    for index, row in enumerate(rows[: limits.HEADER_ROWS]):
        if is_header(list(row.cells)):
            if filled(row.cells) > 1:
                return index
            title = index if title is None else title
    return title


def split_top(top: str, *, whole: bool) -> dict[str, list[Row]]:
    """The first rows as each possible delimiter splits them."""
    delimiters = [delimiter for delimiter in DELIMITERS if delimiter == "\t" or delimiter in top]
    if (declared := _EXCEL_DELIMITER.match(top)) and declared[1].isascii():
        delimiters, top = [declared[1]], top[declared.end() :]
    readings: dict[str, list[Row]] = {}
    for delimiter in delimiters:
        with suppress(Unfinished):
            for row in islice(Splitter(delimiter).rows(top, line=1, final=whole), limits.TOP_ROWS):
                readings.setdefault(delimiter, []).append(row)
    if not whole and max(map(len, readings.values()), default=0) < 2:  # a stray quote in the very first rows
        return split_top(top, whole=True)
    return readings


def choose_header(readings: Mapping[str, Sequence[Row]], is_header: IsHeader | None) -> tuple[str, int]:
    """The delimiter and the header's index, from the top of a file as each delimiter splits it."""
    if is_header is None:
        found = {delimiter: likely_header(rows) for delimiter, rows in readings.items()}
    else:
        matches = {delimiter: matching_header(rows, is_header) for delimiter, rows in readings.items()}
        found = {delimiter: index for delimiter, index in matches.items() if index is not None}
    if not found:
        delimiter, index = choose_header(readings, None)
        raise NoHeader(readings[delimiter][index].cells)

    def merit(delimiter: str) -> tuple[bool, ...]:
        header, *body = readings[delimiter][found[delimiter] :]
        splits = len(header.cells) > 1
        splits_body = splits and sum(len(row.cells) > 1 for row in body) >= 0.7 * len(body)
        others = [other for other in DELIMITERS if other != delimiter]
        clean = not any(other in cell for cell in header.cells for other in others)
        # Commas in a column of numbers split the rows, but leave a number where the header should be.
        named = not all(re.fullmatch(r"[-+\d.e]*", cell) for cell in header.cells)
        return splits_body and named, splits and named, clean

    best = max(found, key=merit)
    return best, found[best]
