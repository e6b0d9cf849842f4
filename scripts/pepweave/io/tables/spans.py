"""How many cells a worksheet spans up to its last filled row and column, from its XML and without loading it."""

import re
from typing import IO
from xml.parsers import expat

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')


def xlsx_span(xml: IO[bytes]) -> int:
    height, width, tail = 0, 0, b""
    while chunk := xml.read(2**20):
        if cells := _FILLED_CELL.findall(tail + chunk):
            letters, rows = map(set, zip(*cells, strict=True))
            height = max(height, *map(int, rows))
            width = max(width, *map(_column_number, letters))
        tail = chunk[-200:]
    return height * width


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def ods_span(xml: IO[bytes]) -> int:
    """The cells that the largest OpenDocument worksheet spans. They have no addresses, so they are counted."""
    largest = rows = columns = width = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal largest, rows, columns, width
        if tag == "table:table":
            rows = width = 0
        elif tag == "table:table-row":
            rows, columns = rows + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "table:formula" in attributes:
                width = max(width, columns)
                largest = max(largest, rows * width)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(xml)
    return largest
