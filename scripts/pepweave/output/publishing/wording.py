"""Lists, designs and contrasts in words."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from pepweave.models.design.random_terms import spelled
from pepweave.models.design.series import UNITS

if TYPE_CHECKING:
    from pepweave.models.design.contrasts import ContrastSpec


def listed(items: Iterable[object]) -> str:
    *others, last = [str(item) for item in items] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def named(names: Iterable[object]) -> str:
    return listed(f'"{name}"' for name in names)


def file_name(path: str) -> str:
    return PurePath(path).name


def at_least(least: float, things: str) -> str:
    """Put a filter's setting into words. Below 1 it is a share."""
    return f"at least {percent(least)} of the {things}" if least < 1 else f"at least {least:g} of the {things}"


def number(value: float) -> str:
    return f"{value:g}"


def percent(share: float) -> str:
    return f"{100 * share:g}%"


def times(values: Iterable[float], unit: str | None) -> str:
    text = listed(map(number, sorted(set(values))))
    if not unit:
        return text
    return f"{text} {unit}" if unit in UNITS else f'{text} (given as "{unit}")'


def formula(terms: Sequence[Sequence[str]]) -> str:
    return "~ " + (" + ".join(":".join(term) for term in terms) or "1")


def contrast(spec: ContrastSpec, numeric: Collection[str]) -> str:
    parts = [_part(factor, weights, numeric) for factor, weights in spec["parts"].items()]
    text = parts[0] if len(parts) == 1 else f"the interaction of {' with '.join(parts)}"
    within = listed(f'{factor} is "{level}"' for factor, level in spec["within"].items())
    text = f"{text} where {within}" if within else text
    slopes = [factor for factor in spec["parts"] if factor in numeric]
    return f"{text}, as the log2 change per unit of {' and of '.join(slopes)}" if slopes else text


def _part(factor: str, weights: Mapping[str, float] | None, numeric: Collection[str]) -> str:
    if weights is None:
        return f"the slope of {factor}" if factor in numeric else f"any difference between the levels of {factor}"
    if sorted(weights.values()) == [-1, 1]:
        denominator, numerator = sorted(weights, key=weights.__getitem__)
        return f'{factor} "{numerator}" against "{denominator}"'
    return f"{factor} with the weights " + listed(f'{weight:.4g} for "{level}"' for level, weight in weights.items())


FILTERS = {
    each.__name__: each for each in (listed, named, file_name, at_least, percent, times, formula, contrast, spelled)
}
