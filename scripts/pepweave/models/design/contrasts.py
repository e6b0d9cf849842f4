"""Contrasts, as weighted differences between the model's means for combinations of levels."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.errors import InputError
from pepweave.models.design.formula import columns_of
from pepweave.models.design.sheet_names import check_level, find_column, levels_of

Weights = Mapping[Any, float]  # by level, which for a numeric column is a number


class GivenContrast(TypedDict, total=False):
    """A contrast as the config gives it."""

    factor: str
    numerator: str
    denominator: str
    weights: dict[str, float]
    within: dict[str, str]
    interaction: list["GivenContrast"]


class ContrastSpec(TypedDict):
    """A contrast in the sheet's own names."""

    parts: dict[str, Weights | None]  # for each factor the weights of its levels, or None to test all of it
    within: dict[str, str]  # the level at which each further factor is held


@dataclass(frozen=True)
class Contrast:
    name: str
    matrix: Floats  # one row of coefficients' weights, or several for an F-test
    numerator: Bools  # the samples on each side; all of them on both sides for an F-test or a slope
    denominator: Bools
    signed: bool = True  # false for an F-test, which has no fold change
    of_responses: bool = False  # whether the sides are compared in their slopes, or in all effects of another factor


def resolve_contrast(given: GivenContrast, samples: pd.DataFrame, numeric: Collection[str]) -> ContrastSpec:
    """Check a contrast of the config against the sheet, and turn it into weights of levels."""
    if "interaction" in given and set(given) - {"interaction", "within"}:
        raise InputError("an `interaction` holds its factors and levels itself. Move the other keys into its list.")
    parts: dict[str, Weights | None] = {}
    for part in given.get("interaction", [given]):
        factor = find_column(samples, part.get("factor", "condition"))
        if factor in parts:
            raise InputError(f'the interaction names "{factor}" twice. Name different factors.')
        parts[factor] = _weights(part, factor, samples, numeric)
    within = {find_column(samples, column): level for column, level in given.get("within", {}).items()}
    for column, level in within.items():
        if column in parts or column in numeric:
            raise InputError(f'`within` takes factors other than the contrast\'s own, not "{column}". Remove it.')
        check_level(samples, column, level)
    return {"parts": parts, "within": within}


def is_two_groups(spec: ContrastSpec) -> bool:
    weights = next(iter(spec["parts"].values()))
    return len(spec["parts"]) == 1 and weights is not None and sorted(weights.values()) == [-1, 1]


def _weights(part: GivenContrast, factor: str, samples: pd.DataFrame, numeric: Collection[str]) -> Weights | None:
    keys = {"numerator", "denominator", "weights"} & set(part)
    if not keys:
        if len(levels_of(samples, factor)) < 2:
            raise InputError(f'every sample has the same "{factor}", so there is nothing to compare. Name another.')
        return None
    if factor in numeric:
        raise InputError(f'"{factor}" is numeric and has no levels. Give `factor` alone to test its slope.')
    if keys not in ({"weights"}, {"numerator", "denominator"}):
        raise InputError("give either both `numerator` and `denominator`, or `weights`.")
    weights = part.get("weights") or {part["numerator"]: 1, part["denominator"]: -1}
    for level in weights:
        check_level(samples, factor, level)
    weights = {level: weight for level, weight in weights.items() if weight != 0}
    if len(weights) < 2:
        raise InputError("the contrast compares a level with itself. Name two different levels.")
    if abs(total := sum(weights.values())) > 1e-14 * sum(map(abs, weights.values())):
        raise InputError(f"the weights add up to {total:.3g}. Make that zero; fractions such as 1/3 may be written.")
    return weights


def build_contrast(
    name: str,
    spec: ContrastSpec,
    table: pd.DataFrame,
    terms: Sequence[Sequence[str]],
    numeric: Collection[str],
    encode: Callable[[pd.DataFrame], Floats],
) -> Contrast:
    """Turn a resolved contrast into weights of the design's coefficients.

    `table` holds the design's columns, with the numeric ones as numbers.
    """
    parts, within = spec["parts"], spec["within"]
    partners = columns_of([term for term in terms if set(term) & set(parts)])
    choices: dict[str, list[Weights]] = {}
    for column in columns_of(terms):
        levels = [table[column].mean() + step for step in (0, 1)] if column in numeric else levels_of(table, column)
        if column in parts:
            choices[column] = [own] if (own := parts[column]) else [{level: 1, levels[0]: -1} for level in levels[1:]]
        elif column in within:
            choices[column] = [{within[column]: 1}]
        elif column in partners and column not in numeric:
            choices[column] = [dict.fromkeys(levels, 1 / len(levels))]
        else:  # a covariate stays at its mean, and a factor that is only added cancels out
            choices[column] = [{levels[0]: 1}]
    rows = [_weighted_mean(dict(zip(choices, chosen, strict=True)), encode) for chosen in product(*choices.values())]

    inside = np.ones(len(table), dtype=bool)
    for column, level in within.items():
        inside &= (table[column] == level).to_numpy()
    if not any(parts.values()):
        return Contrast(name, np.array(rows), inside, inside, signed=all(column in numeric for column in parts))
    side = prod(table[column].map(weights).fillna(0).to_numpy(float) for column, weights in parts.items() if weights)
    signed = all(weights or column in numeric for column, weights in parts.items())
    return Contrast(name, np.array(rows), inside & (side > 0), inside & (side < 0), signed, not all(parts.values()))


def _weighted_mean(weights: Mapping[str, Weights], encode: Callable[[pd.DataFrame], Floats]) -> Floats:
    cells = pd.DataFrame(product(*weights.values()), columns=list(weights))
    cell_weights = np.array([prod(cell) for cell in product(*(each.values() for each in weights.values()))])
    coded = encode(cells)
    row = cell_weights @ coded
    return np.where(np.abs(row) <= 1e-13 * (np.abs(cell_weights) @ np.abs(coded)), 0.0, row)  # drops rounding errors
