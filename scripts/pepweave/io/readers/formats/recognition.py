"""Which format a header belongs to, and what to tell the user when it belongs to none."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from pepweave.errors import InputError, quoted, suggest
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.catalog import FORMATS
from pepweave.io.readers.formats.catalog.own import matrix
from pepweave.io.readers.formats.catalog.unread import UNREAD
from pepweave.io.readers.formats.description import Format, Names, Unread
from pepweave.io.readers.formats.quantities import expression
from pepweave.io.tables import NoHeader, Table, header_key, open_table


@cache
def spellings(names: Names) -> Names:
    """The spellings of a column's name. Skyline and others write "FileName" or "File Name", by a setting."""
    return tuple(dict.fromkeys(each for name in names for each in (name, re.sub("(?<=[a-z])(?=[A-Z])", " ", name))))


def open_export(path: str | Path, options: ReadOptions) -> tuple[Table, list[Format]]:
    """The table, and the formats that its header fits, the likeliest first."""
    if options.columns or options.format == "matrix":
        candidates = [matrix(options.columns)]
    else:
        candidates = [each for each in FORMATS if options.format in ("auto", each.engine, each.name)]

    def fitting(cells: Sequence[str]) -> list[Format]:
        keys = set(map(header_key, cells))
        complete = [each for each in candidates if not _missing(each, keys)]
        return complete if len(candidates) == 1 else [each for each in complete if _may_be(each, cells, keys)]

    try:
        table = open_table(
            path,
            is_header=lambda cells: bool(fitting(cells)),
            encoding=options.encoding,
            decimal=options.decimal,
            worksheet=options.worksheet,
        )
    except NoHeader as error:
        problem = _unread(error.columns, options) or _unrecognised(error.columns, candidates)
        raise InputError(problem, file=path) from None
    if problem := _unread(table.columns, options):
        raise InputError(problem, file=path)
    return table, fitting(table.columns)


def likeliest(formats: Sequence[Format], columns: Sequence[str]) -> Format:
    keys = set(map(header_key, columns))
    return max(formats, key=lambda each: _likeness(each, keys))


def matrix_advice(columns: Sequence[str]) -> str:
    names = [name[:60] for name in columns if name]
    first = names[0] if names else "Sequence"
    protein = next((name for name in names if re.search("prot(?!eotypic)|acc", name, re.IGNORECASE)), first)
    return (
        f"Its columns are {quoted(names, most=30)}. If it has a column for each sample, name its identifier columns "
        f'in the dataset\'s config, as in `columns: {{feature: ["{first}"], protein: "{protein}"}}`.'
    )


@cache
def _keys(names: Names) -> frozenset[str]:
    return frozenset(map(header_key, spellings(names)))


def _has(names: Names, keys: set[str]) -> bool:
    return not _keys(names).isdisjoint(keys)


def _may_be(format: Format | Unread, columns: Sequence[str], keys: set[str]) -> bool:
    shows = not format.sign or any(map(expression(format.sign).fullmatch, columns))
    return shows and not _has(format.without, keys)


def _unread(columns: Sequence[str], options: ReadOptions) -> str:
    keys = set(map(header_key, columns))
    known = (each.problem for each in UNREAD if not _missing(each, keys) and _may_be(each, columns, keys))
    return "" if options.columns else next(known, "")


def _missing(format: Format | Unread, keys: set[str]) -> list[str]:
    return [names[0] for names in format.required if not _has(names, keys)]


def _likeness(format: Format, keys: set[str]) -> int:
    """How many of the columns that the format knows are there."""
    rules = (*format.decoy, *format.contaminant, *format.filters)
    known = (*format.required, *format.text.values(), *(rule.columns for rule in rules))
    return len(keys & set().union(*map(_keys, known), _keys(tuple(each.name for each in format.quantities))))


def _unrecognised(columns: Sequence[str], candidates: Sequence[Format]) -> str:
    keys = set(map(header_key, columns))
    lacking = [each for each in candidates if _missing(each, keys)]
    possible = [each for each in lacking if _may_be(each, columns, keys)]
    nearest = max(
        possible or lacking or candidates, key=lambda each: (_likeness(each, keys), -len(_missing(each, keys)))
    )
    missing = _missing(nearest, keys)
    if nearest.name == "matrix" and missing:
        return f'`columns` names "{missing[0]}", which the table lacks. {suggest(missing[0], filter(None, columns))}'
    is_named = len({each.engine for each in candidates}) == 1
    if missing and (is_named or (len(missing) == 1 and _likeness(nearest, keys) >= 3)):
        start = "this was to be read as" if is_named else "this looks like"
        return (
            f"{start} {nearest.title}, but the header lacks {quoted(missing)}. "
            f"Export the table again with what is missing. {matrix_advice(columns)}"
        )
    return f"the header is not that of a known format. {matrix_advice(columns)}"
