"""Rows under a header that describe its columns. Perseus starts each with a name, as in "#!{Type}"."""

import re
from collections.abc import Sequence
from itertools import takewhile

from pepweave.io.tables.records import Row
from pepweave.io.tables.table import fitted

_NAMED = re.compile(r"#!\{([^}]*)\}(.*)", re.DOTALL)


def annotation_rows(body: Sequence[Row]) -> list[Row]:
    return list(takewhile(lambda row: _NAMED.match(row.cells[0]), body))


def annotations_of(rows: Sequence[Row], width: int) -> dict[str, list[str]]:
    """The annotation rows by name, each with a cell for each column."""
    matches = ((_NAMED.match(row.cells[0]), row) for row in rows)
    return {match[1]: fitted([match[2], *row.cells[1:]], width) for match, row in matches if match}
