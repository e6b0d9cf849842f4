"""Helpers of the first release's recognition of formats."""

from collections.abc import Sequence

from pepweave.errors import quoted
from pepweave.io.readers.formats.description import Format
from pepweave.io.readers.formats.recognition import _likeness
from pepweave.io.tables import header_key


def likeliest(formats: Sequence[Format], columns: Sequence[str]) -> Format:
    keys = set(map(header_key, columns))
    return max(formats, key=lambda each: _likeness(each, keys))


def matrix_advice(columns: Sequence[str]) -> str:
    """Advice from the header alone. `plain_table_advice` also looks at the cells."""
    return (
        f"Its columns are {quoted(filter(None, columns), most=30)}. If it has a column for each sample, name its "
        "identifier columns in the dataset's config, under `columns`."
    )
