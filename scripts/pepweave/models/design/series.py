"""When each sample was taken, from which replicate, and in which group."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints
from pepweave.errors import InputError, quoted
from pepweave.io.tables import parse_numbers
from pepweave.typedefs import SampleTimes

UNITS = {
    "ms": (0.001, "ms msec millisecond"),
    "s": (1, "s sec second"),
    "min": (60, "min minute '"),
    "h": (3600, "h hr hour"),
    "d": (86400, "d day"),
    "weeks": (604800, "w wk week"),
    "months": (2629800, "mo month"),
    "years": (31557600, "y yr year"),
}
_UNIT_OF = {each: unit for unit, (_, names) in UNITS.items() for name in names.split() for each in (name, f"{name}s")}
_UNIT_OF["m"] = "m"  # minutes or months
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
    def of(cls, samples: Sequence[str], series: SampleTimes) -> Self:
        """Look the samples up in `series`, which has each one's time, replicate and group as the plan found them."""
        times, replicates, groups = zip(*(series[name] for name in samples), strict=True)
        group_codes, group_names = pd.factorize(pd.Series(groups))
        codes, pairs = pd.factorize(pd.Series(list(zip(groups, replicates, strict=True))))
        return cls(np.array(times, dtype=float), codes, group_codes, [name for _, name in pairs], list(group_names))

    def in_groups(self, names: Sequence[str]) -> Bools:
        return np.isin(np.array(self.group_names)[self.groups], names)

    def take(self, samples: np.ndarray) -> Self:
        """Some of the samples, with the codes and names as they were."""
        arrays = self.times[samples], self.replicates[samples], self.groups[samples]
        return type(self)(*arrays, self.replicate_names, self.group_names)


def parse_times(cells: pd.Series, units: pd.Series | None = None) -> tuple[Floats, str]:
    """The times in their smallest unit, and that unit. `cells` is indexed by sample; `units` is a column of units."""
    numbers, written = _split_times(cells)
    given = [""] * len(cells) if units is None else units.str.casefold().tolist()
    named = [_UNIT_OF.get(own or unit, unit) for own, unit in zip(written, given, strict=True)]
    used = {unit for unit, number in zip(named, numbers, strict=True) if unit or number}  # a zero needs no unit
    if len(used) < 2:
        return numbers, next(iter(used), "")
    if "m" in used and used & {"d", "weeks", "months", "years"}:
        raise InputError('beside days or longer units, "m" may be minutes or months. Write "min" or "months".')
    named = ["min" if unit == "m" else unit for unit in named]
    lacking = [unit not in UNITS and bool(unit or number) for unit, number in zip(named, numbers, strict=True)]
    if any(lacking):
        raise InputError(
            f"the time of {quoted(cells.index[lacking])} has no known unit, while others have one. Add it."
        )
    smallest = min(filter(None, named), key=lambda unit: UNITS[unit][0])
    factors = np.array([UNITS[unit or smallest][0] / UNITS[smallest][0] for unit in named])
    return (numbers * factors).round(9), smallest


def _split_times(cells: pd.Series) -> tuple[Floats, list[str]]:
    """Each cell's number, and the unit written after it."""
    matches = []
    for sample, cell in cells.items():
        match = _TIME.fullmatch(cell.strip().casefold())
        if match is None or (match[2] and match[2] not in _UNIT_OF):
            raise InputError(
                f'the time of "{sample}" is "{cell}", which is not a number. Write it as in 30, 30 min or 2 h; '
                f"the units are {quoted(UNITS)}."
            )
        matches.append(match)
    numbers = parse_numbers([match[1] for match in matches])
    if not np.isfinite(numbers).all():
        raise InputError(f"the time of {quoted(cells.index[~np.isfinite(numbers)])} is not a number. Correct it.")
    return numbers, [match[2] for match in matches]
