"""The one reader of users' tables, however they were saved. It knows nothing of proteomics formats."""

from pepweave.io.tables.decoding import text_lines
from pepweave.io.tables.headers import NoHeader, header_key
from pepweave.io.tables.memory import table_from_rows
from pepweave.io.tables.numbers import parse_numbers
from pepweave.io.tables.opening import open_table
from pepweave.io.tables.table import Batch, Table

__all__ = ["Batch", "NoHeader", "Table", "header_key", "open_table", "parse_numbers", "table_from_rows", "text_lines"]
