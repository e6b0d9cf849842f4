"""An analysis's design and contrasts, with their defaults, in the sheet's own names."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import combinations
from typing import TYPE_CHECKING

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.models.design.contrasts import ContrastSpec, GivenContrast, resolve_contrast
from pepweave.models.design.controls import control_levels
from pepweave.models.design.formula import columns_of
from pepweave.models.design.model import DesignSpec, ModelSpec
from pepweave.models.design.random_terms import random_columns, split_formula
from pepweave.models.design.sheet_names import check_filled, find_column, levels_of
from pepweave.typedefs import Settings

if TYPE_CHECKING:
    from pepweave.plan.config.source import KeyPath, Source


@contextmanager
def blamed_on(source: Source, *path: str | int) -> Iterator[None]:
    """Give an error that names no file the place of a config key."""
    try:
        yield
    except InputError as error:
        file, place = source.locate(path)
        raise error.located(file=file, place=place) from error


def default_contrasts(samples: pd.DataFrame) -> dict[str, GivenContrast]:
    """Each level of `condition` against the one that comes first in the sheet."""
    if "condition" not in samples:
        raise InputError('the sample sheet has no column "condition". Add one, or say what to compare in `contrasts`.')
    check_filled(samples, "condition")
    first, *others = levels_of(samples, "condition")
    if not others:
        raise InputError(
            f'every sample has the condition "{first}", so there is nothing to compare. '
            "Check the sheet, or name another `factor` in `contrasts`."
        )
    return {
        f"{level}_vs_{first}": {"factor": "condition", "numerator": level, "denominator": first} for level in others
    }


def baseline_notes(samples: pd.DataFrame) -> Iterator[Message]:
    """Say so if the default contrasts' baseline is not the condition that is named like a control."""
    levels = levels_of(samples, "condition")
    first = levels[0]
    if (controls := control_levels(levels)) and first not in controls:
        treated = next(level for level in levels if level not in controls)
        example = json.dumps({"numerator": treated, "denominator": controls[0]}, ensure_ascii=False)
        yield Message(
            "info",
            f'The baseline is "{first}", although {quoted(controls)} is named like a control. A positive change means '
            f'more than in "{first}". To compare with the control, give `contrasts` an entry such as `{example}`.',
        )


def resolve_model(settings: Settings, samples: pd.DataFrame, path: KeyPath, source: Source) -> ModelSpec:
    """Resolve an analysis's design, contrasts and block against the sheet, as the arguments of `build_model`."""
    with blamed_on(source, *path, "numeric"):
        numeric = [find_column(samples, name) for name in settings["numeric"]]
    contrasts = {}
    for name, given in settings["contrasts"].items():
        with blamed_on(source, *path, "contrasts", name):
            contrasts[name] = resolve_contrast(given, samples, numeric)
    with blamed_on(source, *path, "design"):
        terms, random = split_formula(settings["design"] or "1", samples)
        terms = terms if settings["design"] and (terms or not random) else _default_terms(contrasts)
        _check_terms(terms, contrasts, [name for name in numeric if name not in random_columns(random)], samples)
    with blamed_on(source, *path, "block"):
        block = settings["block"] and find_column(samples, settings["block"])
        if block:
            check_filled(samples, block)
    spec: ModelSpec = {"terms": terms, "contrasts": contrasts, "numeric": numeric, "block": block or None}
    if random:
        spec["random"] = random
    return spec | {"batches": _batch_columns(spec, samples)}


def modelled_columns(spec: ModelSpec) -> list[str]:
    """All the sheet's columns that a model allows for."""
    return columns_of([*spec["terms"], *tying_columns(spec), random_columns(spec.get("random", ()))])


def tying_columns(spec: ModelSpec) -> list[list[str]]:
    """The groupings whose samples are not independent: the block, and those of the random terms."""
    return [*([[spec["block"]]] if spec["block"] else []), *(term["group"] for term in spec.get("random", ()))]


def covariates_of(spec: ModelSpec, samples: pd.DataFrame) -> DesignSpec:
    """The `terms` and `numeric` columns that are only adjusted for, with any subjects that each hold a comparison."""
    compared = [*{column: None for contrast in spec["contrasts"].values() for column in contrast["parts"]}]
    involved = set(columns_of([term for term in spec["terms"] if set(term) & set(compared)]))
    terms = [term for term in spec["terms"] if not set(term) & involved]
    for group in tying_columns(spec):
        if (
            [*group] not in terms
            and len(group) == 1
            and group[0] not in compared
            and (samples.groupby(group)[compared].nunique() > 1).all(axis=None)
        ):
            terms.append(group)
    return {"terms": terms, "numeric": [column for column in spec["numeric"] if column in columns_of(terms)]}


def _batch_columns(spec: ModelSpec, samples: pd.DataFrame) -> list[str]:
    """The factors that are only adjusted for, coarsest first, while their combinations keep three samples each."""
    factors = set(columns_of(covariates_of(spec, samples)["terms"])) - {
        *spec["numeric"],
        *columns_of(tying_columns(spec)),
    }
    chosen: list[str] = []
    for column in sorted(factors, key=lambda name: (samples[name].nunique(), name)):
        if 1 < samples.groupby([*chosen, column]).ngroups <= len(samples) / 3:
            chosen.append(column)
    return chosen


def condition_columns(spec: ModelSpec, given: Sequence[str], samples: pd.DataFrame) -> list[str]:
    """The columns whose combinations are the study's conditions, for the steps that work within each."""
    if given:
        return [find_column(samples, name) for name in given]
    if "condition" in columns_of(spec["terms"]) and "condition" not in spec["numeric"]:
        return ["condition"]
    named = [[*contrast["parts"], *contrast["within"]] for contrast in spec["contrasts"].values()]
    return [column for column in columns_of(named) if column not in spec["numeric"]]


def _default_terms(contrasts: Mapping[str, ContrastSpec]) -> list[list[str]]:
    """The sum of the contrasts' factors, with the interactions that the contrasts ask about."""
    terms: dict[frozenset[str], list[str]] = {}
    for contrast in contrasts.values():
        columns = [*contrast["parts"], *contrast["within"]]
        for size in range(1, len(columns) + 1):
            terms |= {frozenset(term): list(term) for term in combinations(columns, size)}
    return sorted(terms.values(), key=len)


def _check_terms(
    terms: list[list[str]], contrasts: Mapping[str, ContrastSpec], numeric: list[str], samples: pd.DataFrame
) -> None:
    columns = columns_of(terms)
    for column in columns:
        check_filled(samples, column)
    for column in numeric:
        if column not in columns:
            raise InputError(f'"{column}" is listed under `numeric` but is not in the design. Add it to `design`.')
    for name, contrast in contrasts.items():
        for column in contrast["parts"]:
            if column not in columns:
                raise InputError(f'the contrast "{name}" compares "{column}", which is not in the design. Add it.')
        for column in contrast["within"]:
            if not any({column, *contrast["parts"]} <= set(term) for term in terms):
                raise InputError(
                    f'the contrast "{name}" is within one "{column}", but the design gives every "{column}" the '
                    "same effect. Join the two factors with * in `design`, or use `subset`."
                )
