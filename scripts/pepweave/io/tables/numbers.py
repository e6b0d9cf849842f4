"""Numbers as people and programs spell them, and what a column's cells prove about its decimal mark."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pepweave.arrays import Floats
from pepweave.errors import InputError
from pepweave.io.tables.strings import characters, empty_as_null, first_true, stripped

MISSING = (
    *("", "NA", "N/A", "N.A.", "<NA>", "#NA", "NaN", "-NaN", "null", "None", "nil", "missing", "Filtered", "\\N"),
    *("-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}", "?", ".", "n.d.", "n.d", "n/d", "ND"),
    *("not available", "not applicable", "not detected", "n. def.", "1.#QNAN", "-1.#IND", "1.#IND", "-nan(ind)"),
    *("#N/A", "#N/A N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!"),
    *("#NV", "#WERT!", "#ZAHL!", "#BEZUG!", "#VALEUR!", "#NOMBRE!", "#N/D", "#N/B"),  # Excel in other languages
)
OTHER_MARK = {".": ",", ",": "."}

_MISSING_LOWER = pa.array([spelling.lower() for spelling in MISSING])
_SPACERS = " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
_RESPELLED = {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{INFINITY}": "inf"}


def _pattern(mark: str) -> str:
    group = OTHER_MARK[mark]
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{group}]\d{{3}})+|(?:[{_SPACERS}]\d{{3}})+)"
    in_lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?"
    return rf"^[-+]?(?:{plain}|(?:{grouped}{in_lakhs})(?:[{mark}]\d*)?|inf|infinity)$"


_NUMBER = {mark: _pattern(mark) for mark in OTHER_MARK}


class BadCell(Exception):
    """A cell that cannot be read. The caller knows the file, the line and the column."""

    def __init__(self, row: int, problem: str) -> None:
        self.row = row
        self.problem = problem


@dataclass
class Evidence:
    """What some cells of a column show. Each mark maps to the first row that shows it."""

    proven: dict[str, int] = field(default_factory=dict)  # "1,5" and "1.234.567" both prove a decimal comma
    ambiguous: dict[str, int] = field(default_factory=dict)  # the separator in "1,234" or "1.234"
    text: int | None = None  # no number either way


def check_decimal(decimal: str | None) -> None:
    if decimal is not None and decimal not in OTHER_MARK:
        raise InputError(f'`decimal` is "{decimal}". Use "." or ",".')


def evidence(cells: pa.StringArray) -> Evidence:
    cells = _tidied(cells)
    fits = {mark: pc.match_substring_regex(cells, pattern) for mark, pattern in _NUMBER.items()}
    fits_both = pc.and_(*fits.values())
    found = Evidence(text=first_true(pc.invert(pc.or_(*fits.values()))))
    for mark, other in OTHER_MARK.items():
        if (row := first_true(pc.and_not(fits[mark], fits[other]))) is not None:
            found.proven[mark] = row
        if (row := first_true(pc.and_(fits_both, pc.match_substring(cells, mark)))) is not None:
            found.ambiguous[mark] = row
    return found


def has_marks(cells: pa.StringArray) -> bool:
    codes = characters(cells)
    return bool((codes == ord(".")).any() or (codes == ord(",")).any())


def to_floats(cells: pa.StringArray, mark: str) -> Floats:
    """Stripped cells as numbers, under a decimal mark that is settled."""
    codes = characters(cells)
    simple = not (codes == ord(OTHER_MARK[mark])).any()
    if simple and codes.max(initial=0) <= ord("9"):  # a cast is slow to fail, as it would on every "NA"
        with suppress(pa.ArrowInvalid):
            return _cast(empty_as_null(cells), mark)
    tidy = _tidied(cells)
    if simple:
        with suppress(pa.ArrowInvalid):
            return _cast(tidy, mark)
    if (row := first_true(pc.invert(pc.match_substring_regex(tidy, _NUMBER[mark])))) is not None:
        raise BadCell(row, _why_not(cells[row].as_py(), tidy[row].as_py(), mark))
    return _cast(pc.replace_substring_regex(tidy, f"[{OTHER_MARK[mark]}{_SPACERS}]", ""), mark)


def undecided(cells: pa.StringArray, row: int) -> BadCell:
    value = cells[row].as_py()
    return BadCell(
        row,
        f'"{value}" may have a decimal mark or a thousands separator, and the file does not show which. '
        'Name the decimal mark in the dataset\'s config: `decimal: "."` or `decimal: ","`.',
    )


def parse_numbers(cells: Sequence[str], *, decimal: str | None = None) -> Floats:
    """One short column as numbers. `decimal` settles only what the cells leave open; "1.234" alone has a point."""
    check_decimal(decimal)
    column = stripped(pa.array(list(cells), pa.string()))
    found = evidence(column)
    mark = min(found.proven, key=found.proven.__getitem__) if found.proven else decimal
    try:
        if mark is None and "," in found.ambiguous and found.text is None:
            raise undecided(column, found.ambiguous[","])
        return to_floats(column, mark or ".")
    except BadCell as error:
        raise InputError(error.problem) from None


def _tidied(cells: pa.StringArray) -> pa.StringArray:
    """The cells in lower case and with an ASCII minus, and null where missing."""
    cells = pc.ascii_lower(cells)
    cells = pc.if_else(pc.is_in(cells, _MISSING_LOWER), pa.scalar(None, pa.string()), cells)
    if characters(cells).min(initial=0) < 0:
        for sign, plain in _RESPELLED.items():
            cells = pc.replace_substring(cells, sign, plain)
    return cells


def _cast(cells: pa.StringArray, mark: str) -> Floats:
    if mark == ",":
        cells = pc.replace_substring(cells, ",", ".")
    return np.asarray(cells.cast(pa.float64()).to_numpy(zero_copy_only=False))


def _why_not(cell: str, tidy: str, mark: str) -> str:
    if re.match(_NUMBER[OTHER_MARK[mark]], tidy, re.ASCII):
        theirs = "point" if mark == "." else "comma"
        return f'"{cell}" does not fit the decimal {theirs} of other cells in this column. Use one decimal mark in it.'
    return f'"{cell[:60]}" is not a number. Correct it, or empty the cell if the value is missing.'
