"""The design matrix, contrasts and blocks of an analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NotRequired, TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.models.design.contrasts import Contrast, ContrastSpec, build_contrast
from pepweave.models.design.drift import with_drift
from pepweave.models.design.formula import columns_of, encoder
from pepweave.models.design.random_terms import RandomSpec, RandomTerm, build_random
from pepweave.models.design.sheet_names import numbers_of


class DesignSpec(TypedDict):
    """A design in the sheet's own names, without its contrasts."""

    terms: list[list[str]]  # each is a list of columns, which has several for an interaction
    numeric: list[str]  # the columns that are measurements and not factors
    batches: NotRequired[list[str]]  # the columns in whose levels a feature may have a level of its own


class ModelSpec(DesignSpec):
    """The keyword arguments of `build_model`."""

    contrasts: dict[str, ContrastSpec]
    block: str | None  # the column that names correlated samples
    random: NotRequired[list[RandomSpec]]
    conditions: NotRequired[list[str]]  # the columns between whose combinations the variance may differ


@dataclass(frozen=True)
class Model:
    design: Floats  # samples x coefficients
    contrasts: tuple[Contrast, ...]
    block: Ints | None = None
    batch: Ints | None = None  # groups of samples in which a feature may have a level of its own
    random: tuple[RandomTerm, ...] = ()
    conditions: Ints | None = None  # groups of samples whose variances may differ

    def with_block_as_term(self) -> "Model":
        if self.block is None or any(
            np.array_equal(term.levels, self.block) for term in self.random if term.levels is not None
        ):
            return replace(self, block=None)
        return replace(self, block=None, random=(*self.random, RandomTerm.of("`block`", self.block)))

    @property
    def contrast_rows(self) -> Floats:
        """The rows of all contrasts, stacked, so that one fit serves them all."""
        return np.vstack([contrast.matrix for contrast in self.contrasts])

    @property
    def contrast_slices(self) -> list[slice]:
        ends = np.cumsum([len(contrast.matrix) for contrast in self.contrasts])
        return [slice(end - len(contrast.matrix), end) for end, contrast in zip(ends, self.contrasts, strict=True)]


def build_model(
    samples: pd.DataFrame,
    *,
    terms: Sequence[Sequence[str]],
    contrasts: Mapping[str, ContrastSpec],
    numeric: Sequence[str] = (),
    block: str | None = None,
    batches: Sequence[str] = (),
    random: Sequence[RandomSpec] = (),
    conditions: Sequence[str] = (),
) -> Model:
    """Build the design matrix and the contrasts of a linear model.

    `resolve_model` makes the keyword arguments from an analysis's settings, and checks them against the sheet.

    Parameters
    ----------
    samples
        The sample sheet, all text. If drift was corrected in these samples, its curves join the design.
    terms
        The design's terms, each a list of columns, which has several for an interaction. The intercept is implied.
    contrasts
        The contrasts by name.
    numeric
        The columns that are measurements and not factors.
    block
        The column that names correlated samples, such as those of one subject.
    batches
        The columns in whose levels a feature may have a level of its own.

    Returns
    -------
    The model, for `fit_contrasts`.

    Examples
    --------
    >>> samples = pd.DataFrame({"sample": list("abcd"), "condition": ["wt", "wt", "ko", "ko"]})
    >>> ko_vs_wt = {"parts": {"condition": {"ko": 1, "wt": -1}}, "within": {}}
    >>> model = build_model(samples, terms=[["condition"]], contrasts={"ko_vs_wt": ko_vs_wt})
    >>> model.design.shape, model.contrasts[0].numerator.tolist()
    ((4, 2), [False, False, True, True])
    """
    table = samples[columns_of(terms)].copy()
    for column in table.columns.intersection(list(numeric)):
        table[column] = numbers_of(samples, column)
    encode = encoder(terms, table, numeric)
    built = tuple(build_contrast(name, spec, table, terms, numeric, encode) for name, spec in contrasts.items())
    design = with_drift(encode(table), samples)
    built = tuple(
        replace(each, matrix=np.pad(each.matrix, [(0, 0), (0, design.shape[1] - each.matrix.shape[1])]))
        for each in built
    )
    batch, groups = (
        samples.groupby(list(each), sort=False).ngroup().to_numpy() if each else None for each in (batches, conditions)
    )
    codes = None if block is None else pd.factorize(samples[block])[0]
    terms_of_levels = tuple(build_random(samples, each, numeric) for each in random)
    return Model(design, built, codes, batch, terms_of_levels, groups if groups is not None and groups.any() else None)
