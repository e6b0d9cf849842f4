"""One round of the comparison: every variant's fits on the same copies. No threshold has a part in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np
import pandas as pd

from pepweave.assessment.comparison.copies import Copies, CopyMaker
from pepweave.assessment.comparison.masking import masked_error
from pepweave.assessment.comparison.spaces import Spaces
from pepweave.errors import InputError
from pepweave.matrix import Matrix
from pepweave.models.design.model import ModelSpec
from pepweave.models.fit import Fit
from pepweave.plan.execution import Recipe, Runner
from pepweave.typedefs import Choice


class VariantRecipes(TypedDict):
    """How to repeat a variant on a copy of the data."""

    normalized: Recipe
    fit: Recipe
    imputation: Choice | None


class CopiedStudy(TypedDict):
    """The keyword arguments of `CopyMaker`."""

    model: ModelSpec
    level: str  # `protein` or `feature`
    without: list[str]  # the samples that no variant uses
    references: list[str]  # the reference channels
    standards: list[str]  # the proteins that never change


class TrialSettings(TypedDict):
    """The keyword arguments of `run_trial` that all rounds share."""

    seed: int
    variants: dict[str, VariantRecipes]
    groups: list[str]  # the sheet's columns whose combinations are the conditions
    study: CopiedStudy


@dataclass(frozen=True)
class Trial:
    replicate_df: int
    learnt: bool = False
    units: int = 0  # the proteins or features in the copies
    truth: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["contrast", "id", "effect"]))
    null: Mapping[str, Fit] = field(default_factory=dict)  # this and the next three are by variant
    planted: Mapping[str, Fit] = field(default_factory=dict)
    masked_error: Mapping[str, float] = field(default_factory=dict)
    failures: Mapping[str, str] = field(default_factory=dict)


def run_trial(
    read: Matrix,
    *,
    number: int,
    seed: int,
    variants: Mapping[str, VariantRecipes],
    groups: Sequence[str],
    study: CopiedStudy,
) -> Trial:
    """Run one round: copy the study without and with planted effects, and fit every variant to both copies."""
    left_out = read.samples["sample"].isin([*study["without"], *study["references"]])
    spaces = Spaces.of(read.samples[~left_out].reset_index(drop=True), study["model"])
    if spaces.df == 0:
        return Trial(0)
    try:
        copies = CopyMaker(read, **study).copies(np.random.default_rng([seed, number]))
    except InputError as error:  # the real results stand, even where the data cannot be copied
        return Trial(spaces.replicate_df, failures=dict.fromkeys(variants, error.problem))
    failures: dict[str, str] = {}
    recipes = {name: variant["fit"] for name, variant in variants.items()}
    null, planted = (_fits(matrix, recipes, failures) for matrix in (copies.null, copies.planted))
    errors = _masked_errors(copies, variants, groups, [seed, number, 1])
    units = copies.real.features[study["level"]].nunique()
    return Trial(spaces.replicate_df, copies.learnt, units, copies.truth, null, planted, errors, failures)


def _fits(matrix: Matrix, recipes: Mapping[str, Recipe], failures: dict[str, str]) -> dict[str, Fit]:
    runner, fits = Runner(matrix), {}
    for name, recipe in recipes.items():
        try:
            fits[name] = runner.run(recipe)
        except InputError as error:  # such as a strict filter that leaves nothing of a copy
            failures[name] = error.problem
    return fits


def _masked_errors(
    copies: Copies, variants: Mapping[str, VariantRecipes], groups: Sequence[str], seed: list[int]
) -> dict[str, float]:
    runner, found, errors = Runner(copies.real), {}, {}
    for name, variant in variants.items():
        if (key := repr((variant["normalized"], variant["imputation"]))) not in found:
            try:
                normalized, rng = runner.run(variant["normalized"]), np.random.default_rng(seed)
                found[key] = masked_error(normalized, imputation=variant["imputation"], groups=groups, rng=rng)
            except InputError:
                found[key] = np.nan
        errors[name] = found[key]
    return errors
