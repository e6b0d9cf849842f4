"""Finds the columns that hold a quantity, and the run and channel of each."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from pepweave.io.readers.export import LABELS, RATIOS
from pepweave.io.readers.formats.description import Quantity
from pepweave.io.tables import header_key

_LABEL_NAMES = {
    **{spelling: label for label in LABELS for spelling in (label, label[0])},
    **dict(zip(("h l", "m l", "h m"), RATIOS, strict=True)),
    "ratio": RATIOS[0],
}


@dataclass(frozen=True)
class Column:
    position: int
    run: str = ""
    channel: str = ""
    condition: str = ""
    part: str = ""  # columns that differ only in this are summed


@cache
def expression(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern.replace(" ", r"[\W_]+").replace("~", r"[\s._]"), re.IGNORECASE)


def label_name(spelling: str) -> str:
    """One of LABELS or RATIOS, or the spelling itself if it is neither."""
    return _LABEL_NAMES.get(header_key(spelling), spelling)


def quantity_columns(
    header: Sequence[str], quantity: Quantity, *, used: Collection[int], wanted: Collection[str] = ()
) -> list[Column]:
    """Find a quantity's columns, or none if the file lacks it.

    `used` are the columns with another role. A run that is `wanted` is one even if its name is a word of the engine's.
    """
    if quantity.needs and not any(map(expression(quantity.needs).fullmatch, header)):
        return []
    if quantity.unless and any(map(expression(quantity.unless).fullmatch, header)):
        return []
    skipped = expression(quantity.skip or "(?!)")
    names = {at: name for at, name in enumerate(header) if name}
    if quantity.after:
        keys = set(map(header_key, quantity.after))
        last = max(at for at, name in enumerate(header) if header_key(name) in keys)
        columns = [Column(at, channel=name) for at, name in names.items() if at > last and at not in used]
    elif quantity.free:
        columns = [Column(at, run=name) for at, name in names.items() if at not in used]
    else:
        columns = _matching(names.items(), quantity.pattern or quantity.name.replace(".", " "))
    named = {column.position for column in columns if (column.run or column.channel) in wanted}
    names = {at: name for at, name in names.items() if at in named or not skipped.fullmatch(name)}
    columns = _without_unused([column for column in columns if column.position in names])
    if quantity.labelled:
        columns = [replace(column, channel=label_name(column.channel)) for column in columns]
        channels = {column.channel for column in columns}
        if len(channels) < 2 and not channels & set(RATIOS):
            return []
    if quantity.ratios:
        runs = {column.run for column in columns}
        ratios = _matching(names.items(), quantity.ratios)
        columns += [replace(column, channel=label_name(column.channel)) for column in ratios if column.run in runs]
    return columns


def _without_unused(columns: list[Column]) -> list[Column]:
    """Leave out unused channels, which FragPipe's users all name "NA". A lone one may be a sample."""
    unused = {column.position for column in columns if (column.channel or column.run) == "NA" and not column.part}
    return [column for column in columns if column.position not in unused] if len(unused) > 1 else columns


def _matching(names: Iterable[tuple[int, str]], pattern: str) -> list[Column]:
    columns = []
    for position, name in names:
        if match := expression(pattern).fullmatch(name):
            column = Column(position, **{group: text.strip() for group, text in match.groupdict("").items()})
            columns.append(replace(column, channel=_channel_name(column.channel)))
    return columns


def _channel_name(spelling: str) -> str:
    if tag := re.fullmatch(r"(1\d\d)[\s._]?([NC]D?)", spelling, re.IGNORECASE):
        return tag[1] + tag[2].upper()
    return spelling.lower() if spelling.lower() in LABELS else spelling
