"""Which format a header belongs to, and what to tell the user when it belongs to none."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache, partial
from pathlib import Path

from pepweave.errors import InputError, quoted, suggest
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.advice import plain_table_advice
from pepweave.io.readers.formats.catalog import FORMATS
from pepweave.io.readers.formats.catalog.own import matrix
from pepweave.io.readers.formats.catalog.unread import UNREAD
from pepweave.io.readers.formats.description import Format, Names, Unread
from pepweave.io.readers.formats.impostors import named_like_a_description
from pepweave.io.readers.formats.quantities import expression
from pepweave.io.readers.run_names import EXTENSIONS
from pepweave.io.tables import NoHeader, Table, header_key, open_table

_key = lru_cache(maxsize=4096)(header_key)  # a header is looked at several times
_UNKNOWN = "the header is not that of a known format."
# A column whose name is made of these words alone could be anyone's.
_EVERYDAY = """
    abundance accession accessions area channel charge condition confidence contaminant database decoy description
    experiment file filename fraction gene genes group groups id ids index intensity label level mixture
    modifications modified name names normalized number of organism peptide peptides position protein proteins q rank
    ratio reference replicate residue rt run sample sequence site symbol top total type unique value z
"""


@cache
def spellings(names: Names) -> Names:
    """The spellings of a column's name. Skyline and others write "FileName" or "File Name", by a setting."""
    return tuple(dict.fromkeys(each for name in names for each in (name, re.sub("(?<=[a-z])(?=[A-Z])", " ", name))))


def open_export(path: str | Path, options: ReadOptions) -> tuple[Table, list[Format]]:
    """The table, and the formats that its header fits, the likeliest first."""
    candidates = _candidates(options)
    opened = partial(open_table, path, encoding=options.encoding, decimal=options.decimal, worksheet=options.worksheet)
    try:
        table = opened(is_header=lambda cells: bool(fitting(cells, candidates)))
    except NoHeader as error:
        columns = error.columns
        problem, advise = refusal(columns, options)
        try:
            advice = plain_table_advice(opened(is_header=lambda cells: cells == columns), options) if advise else ""
        except InputError as further:
            advice = f"Besides, {further.problem}"
        raise InputError(f"{problem} {advice}".strip(), file=path) from None
    formats = fitting(table.columns, candidates)
    if not any(each.plain for each in formats) and (unread := unread_as(table.columns)):
        advice = plain_table_advice(table, options) if unread.advise else ""
        raise InputError(f"{unread.problem} {advice}".strip(), file=path)
    return table, formats


def fitting(columns: Sequence[str], candidates: Sequence[Format] = FORMATS) -> list[Format]:
    """The formats whose columns a header has, and that nothing in it speaks against."""
    keys = set(map(_key, columns))
    complete = [each for each in candidates if not _missing(each, keys)]
    if len(candidates) == 1:
        return complete
    possible = [each for each in complete if _may_be(each, columns, keys)]
    return possible if _is_named(candidates) else [each for each in possible if not _is_chance(each, columns, keys)]


def refusal(columns: Sequence[str], options: ReadOptions) -> tuple[str, bool]:
    """What to say of a header that fits no format, and whether advice on reading it as a plain table should follow."""
    if not options.columns and (unread := unread_as(columns)):
        return unread.problem, unread.advise
    candidates, keys = _candidates(options), set(map(_key, columns))
    lacking = [each for each in candidates if _missing(each, keys)]
    possible = [each for each in lacking if _may_be(each, columns, keys)]
    if _is_named(candidates):
        start, possible = "this was to be read as", possible or lacking
    else:
        start = "this looks like"
        possible = [each for each in possible if len(_missing(each, keys)) == 1 and _likeness(each, keys) >= 3]
        possible = [each for each in possible if _shows_engine(each, keys)]
    if not possible:
        return _UNKNOWN, True
    nearest = max(possible, key=lambda each: (_likeness(each, keys), -len(_missing(each, keys))))
    missing = _missing(nearest, keys)
    if nearest.name == "matrix":
        closest = suggest(missing[0], filter(None, columns))
        return f'`columns` names "{missing[0]}", which the table lacks. {closest}', False
    lacks = f"{start} {nearest.title}, but the header lacks {quoted(missing)}."
    return f"{lacks} Export the table again with what is missing.", True


def lacks_quantities(table: Table, formats: Sequence[Format], options: ReadOptions) -> str:
    """What to say of a table whose header fits some formats, but that has none of their quantities."""
    keys = set(map(header_key, table.columns))
    shown = [each for each in formats if options.format != "auto" or each.plain or _shows_engine(each, keys)]
    if not shown:
        return f"{_UNKNOWN} {plain_table_advice(table, options)}"
    format = max(shown, key=lambda each: _likeness(each, keys))
    expected = quoted(dict.fromkeys(each.name for each in format.quantities), most=6)
    return (
        f"this looks like {format.title}, but it holds no quantities of samples (looked for: {expected}). "
        f"{format.remedy} {plain_table_advice(table, options)}"
    )


def _candidates(options: ReadOptions) -> list[Format]:
    if options.columns or options.format == "matrix":
        return [matrix(options.columns)]
    return [each for each in FORMATS if options.format in ("auto", each.engine, each.name)]


def _is_named(candidates: Sequence[Format]) -> bool:
    return len({each.engine for each in candidates}) == 1


@cache
def _keys(names: Names) -> frozenset[str]:
    return frozenset(map(header_key, spellings(names)))


def _has(names: Names, keys: set[str]) -> bool:
    return not _keys(names).isdisjoint(keys)


def _may_be(format: Format | Unread, columns: Sequence[str], keys: set[str]) -> bool:
    shows = not format.sign or any(map(expression(format.sign).fullmatch, columns))
    return shows and not _has(format.without, keys)


def _is_chance(format: Format, columns: Sequence[str], keys: set[str]) -> bool:
    """Whether one name is all that speaks for a format that would take another engine's scores for samples."""
    quantity = format.quantities[0]
    if format.plain or not quantity.free or _likeness(format, keys) > 1:
        return False
    is_own = any(expression(quantity.skip or "(?!)").fullmatch(name) or EXTENSIONS.search(name) for name in columns)
    return not is_own and any(map(named_like_a_description, columns))


def _shows_engine(format: Format, keys: set[str]) -> bool:
    """Whether the header has a column of this engine alone, or fits the format by more than everyday words."""
    if not _own_keys(format.engine).isdisjoint(keys):
        return True
    return not _missing(format, keys) and (bool(format.sign) or not all(map(_is_everyday, keys & _known(format))))


def _is_everyday(key: str) -> bool:
    return set(key.split()) <= set(_EVERYDAY.split())


@cache
def _own_keys(engine: str) -> set[str]:
    ours = set().union(*(_known(each) for each in FORMATS if each.engine == engine))
    others = set().union(*(_known(each) for each in FORMATS if each.engine != engine))
    return {key for key in ours - others if not _is_everyday(key)}


def unread_as(columns: Sequence[str]) -> Unread | None:
    """The known table that is not read, if the header is that of one."""
    keys = set(map(_key, columns))
    return next((each for each in UNREAD if not _missing(each, keys) and _may_be(each, columns, keys)), None)


def _missing(format: Format | Unread, keys: set[str]) -> list[str]:
    return [names[0] for names in format.required if not _has(names, keys)]


def _known(format: Format) -> set[str]:
    rules = (*format.decoy, *format.contaminant, *format.filters)
    known = (*format.required, *format.text.values(), *(rule.columns for rule in rules))
    return set().union(*map(_keys, known), _keys(tuple(each.name for each in format.quantities)))


def _likeness(format: Format, keys: set[str]) -> int:
    """How many of the columns that the format knows are there."""
    return len(keys & _known(format))
