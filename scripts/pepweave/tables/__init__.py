"""The one reader of users' tables, however they were saved. It knows nothing of proteomics formats."""

from pepweave.tables.decoding import text_lines
from pepweave.tables.headers import NoHeader, header_key
from pepweave.tables.memory import table_from_rows
from pepweave.tables.numbers import parse_numbers
from pepweave.tables.opening import open_table
from pepweave.tables.table import Batch, Table

__all__ = ["Batch", "NoHeader", "Table", "header_key", "open_table", "parse_numbers", "table_from_rows", "text_lines"]
