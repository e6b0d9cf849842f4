"""Random terms of a design, written as in lme4: `(1 | subject)`, `(1 | a/b)`, `(1 + time | subject)`."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError
from pepweave.models.design.formula import columns_of, encoder, parse_terms
from pepweave.models.design.sheet_names import check_filled, numbers_of

MOST_EFFECTS = 4  # of one level, whose 10 variances and covariances are already hard to estimate
MOST_TERMS = 8
_TERM = re.compile(r"(?P<before>^|[~+])\s*\((?P<effects>[^()|]*)(?P<bar>\|\|?)(?P<groups>[^()|]*)\)\s*(?=[+-]|$)")
_NO_INTERCEPT = re.compile(r"(?:^|\+)\s*0\s*(?=\+|$)|-\s*1\b")


class RandomSpec(TypedDict):
    """A random term in the sheet's own names."""

    group: list[str]  # the columns whose combinations are its levels
    intercept: bool
    slopes: list[list[str]]  # terms, as those of a design


@dataclass(frozen=True)
class RandomTerm:
    """Deviations that each level, such as a subject, has of its own. Those of one level may be correlated."""

    name: str
    columns: Floats  # effects x samples x levels: what each deviation adds to each sample
    levels: Ints | None = None  # each sample's level, if the term is a plain intercept

    @classmethod
    def of(cls, name: str, levels: Ints, effects: Floats | None = None) -> "RandomTerm":
        """`effects` is samples x effects. Without it, each level has only an intercept."""
        members = np.eye(levels.max() + 1)[levels]
        return cls(name, members[None], levels) if effects is None else cls(name, effects.T[:, :, None] * members)


def split_formula(formula: str, samples: pd.DataFrame) -> tuple[list[list[str]], list[RandomSpec]]:
    """A design's fixed terms, as `parse_terms` gives them, and its random terms."""
    masked = re.sub("`[^`]*`", lambda name: "x" * len(name[0]), formula)  # a name in backticks may hold any sign
    fixed, end = "", 0
    random: list[RandomSpec] = []
    for term in _TERM.finditer(masked):
        effects, groups = (formula[slice(*term.span(part))] for part in ("effects", "groups"))
        intercept = not _NO_INTERCEPT.search(term["effects"])
        random += _specs(effects, groups, samples, intercept=intercept, correlated=term["bar"] == "|")
        fixed, end = fixed + formula[end : term.start()] + term["before"] + " 1 ", term.end()
    if "|" in _TERM.sub("", masked):
        raise InputError(
            f'a random term of the design "{formula}" cannot be read. Add each in brackets of its own, as in '
            "`~ condition + (1 | subject)` or `~ time + (1 + time | subject)`."
        )
    random = [each for at, each in enumerate(random) if each not in random[:at]]
    if len(random) > MOST_TERMS:
        raise InputError(f"the design has {len(random)} random terms, and the limit is {MOST_TERMS}. Leave some out.")
    return parse_terms(fixed + formula[end:], samples), random


def _specs(
    effects: str, groups: str, samples: pd.DataFrame, *, intercept: bool, correlated: bool
) -> Iterator[RandomSpec]:
    slopes, groupings = parse_terms(effects.strip() or "1", samples), parse_terms(groups.strip() or "1", samples)
    if not groupings or not (intercept or slopes):
        raise InputError(f"the random term ({effects}|{groups}) is empty on one side. Write it as in `(1 | subject)`.")
    for column in columns_of([*slopes, *groupings]):
        check_filled(samples, column)
    for group in groupings:
        if correlated:
            yield {"group": group, "intercept": intercept, "slopes": slopes}
        else:
            yield from [RandomSpec(group=group, intercept=True, slopes=[])] * intercept
            yield from (RandomSpec(group=group, intercept=False, slopes=[slope]) for slope in slopes)


def intercept_of(column: str) -> RandomSpec:
    return {"group": [column], "intercept": True, "slopes": []}


def random_columns(specs: Sequence[RandomSpec]) -> list[str]:
    """The sheet's columns that the terms use."""
    return columns_of([term for spec in specs for term in (spec["group"], *spec["slopes"])])


def spelled(spec: RandomSpec) -> str:
    """As a design would have it."""

    def term(columns: Sequence[str]) -> str:
        return ":".join(name if name.isidentifier() else f"`{name}`" for name in columns)

    return f"({' + '.join([str(int(spec['intercept'])), *map(term, spec['slopes'])])} | {term(spec['group'])})"


def build_random(samples: pd.DataFrame, spec: RandomSpec, numeric: Collection[str] = ()) -> RandomTerm:
    levels = samples.groupby(spec["group"], sort=False).ngroup().to_numpy()
    if not spec["slopes"]:
        return RandomTerm.of(spelled(spec), levels)
    table = samples[columns_of(spec["slopes"])].copy()
    for column in table.columns.intersection(list(numeric)):
        table[column] = numbers_of(samples, column)
    effects = encoder(spec["slopes"], table, numeric)(table)
    # With no intercept, a factor has an effect for each of its levels, which span what they did with one.
    if not spec["intercept"] and all(set(term) & set(numeric) for term in spec["slopes"]):
        effects = effects[:, 1:]
    if effects.shape[1] > MOST_EFFECTS:
        raise InputError(
            f"{spelled(spec)} gives each level {effects.shape[1]} effects, and the limit is {MOST_EFFECTS}. "
            "List a measurement such as a time under `numeric`, or write the term as `(1 | a/b)`."
        )
    return RandomTerm.of(spelled(spec), levels, effects)
