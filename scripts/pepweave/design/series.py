"""When each sample was taken, from which replicate, and in which group."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError, quoted
from pepweave.tables import parse_numbers

_UNITS = {
    "ms": (0.001, "ms msec millisecond"),
    "s": (1, "s sec second"),
    "min": (60, "m min minute '"),
    "h": (3600, "h hr hour"),
    "d": (86400, "d day"),
    "weeks": (604800, "w wk week"),
}
_UNIT_OF = {each: unit for unit, (_, names) in _UNITS.items() for name in names.split() for each in (name, f"{name}s")}
_UNIT_OF["ms"] = "ms"
_TIME = re.compile(r"([-+−]?[\d.,]+(?:e[-+]?\d+)?)\s*([a-z']*)\.?")  # noqa: RUF001


@dataclass(frozen=True)
class Series:
    """Arrays with an entry for each sample. A replicate belongs to one group."""

    times: Floats
    replicates: Ints
    groups: Ints
    replicate_names: Sequence[str]
    group_names: Sequence[str]  # one empty name where there are no groups

    @classmethod
    def of(cls, samples: Sequence[str], series: Mapping[str, Sequence[Any]]) -> Self:
        """`series` maps each sample's name to its time, replicate and group, as the plan found them."""
        times, replicates, groups = zip(*(series[name] for name in samples), strict=True)
        group_codes, group_names = pd.factorize(pd.Series(groups))
        codes, pairs = pd.factorize(pd.Series(list(zip(groups, replicates, strict=True))))
        return cls(np.array(times, dtype=float), codes, group_codes, [name for _, name in pairs], list(group_names))

    def take(self, samples: np.ndarray) -> Self:
        """Some of the samples, with the codes and names as they were."""
        arrays = self.times[samples], self.replicates[samples], self.groups[samples]
        return type(self)(*arrays, self.replicate_names, self.group_names)


def parse_times(cells: pd.Series, units: pd.Series | None = None) -> tuple[Floats, str]:
    """The times in their smallest unit, and that unit. `cells` is indexed by sample; `units` is a column of units."""
    found = [_TIME.fullmatch(cell.strip().casefold()) for cell in cells]
    for (sample, cell), match in zip(cells.items(), found, strict=True):
        if match is None or (match[2] and match[2] not in _UNIT_OF):
            raise InputError(
                f'the time of "{sample}" is "{cell}", which is not a number. Write it as in 30, 30 min or 2 h; '
                f"the units are {quoted(_UNITS)}."
            )
    numbers = np.asarray(parse_numbers([match[1] for match in found if match]), dtype=float)
    if not np.isfinite(numbers).all():
        raise InputError(f"the time of {quoted(cells.index[~np.isfinite(numbers)])} is not a number. Correct it.")
    given = [""] * len(cells) if units is None else units.str.casefold().tolist()
    named = [_UNIT_OF.get(match[2] or unit, unit) for match, unit in zip(filter(None, found), given, strict=True)]
    used = {unit for unit, number in zip(named, numbers, strict=True) if unit or number}  # a zero needs no unit
    if len(used) < 2:
        return numbers, next(iter(used), "")
    if unknown := used - set(_UNITS):
        lacking = [
            sample
            for sample, unit, number in zip(cells.index, named, numbers, strict=True)
            if unit in unknown and number
        ]
        raise InputError(f"the time of {quoted(lacking)} has no known unit, while others have one. Add it.")
    smallest = min(used, key=lambda unit: _UNITS[unit][0])
    factors = np.array([_UNITS[unit or smallest][0] / _UNITS[smallest][0] for unit in named])
    return (numbers * factors).round(9), smallest
