"""What a time course's samples have in common beside their curves: covariates and random terms."""

from dataclasses import dataclass, replace
from typing import Self, TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.models.design.checks import rank
from pepweave.models.design.drift import with_drift
from pepweave.models.design.model import build_model
from pepweave.models.design.random_terms import RandomSpec, RandomTerm, build_random
from pepweave.models.design.series import Series


class CurveTerms(TypedDict):
    """A time course's `design` in the sheet's own names, without the curves."""

    time: str  # the column of times, which a random term may name
    terms: list[list[str]]
    numeric: list[str]
    random: list[RandomSpec]


class Study(TypedDict):
    """What the intervals and the warnings allow for, whichever test is used."""

    design: CurveTerms
    own_slopes: bool
    cells: list[str]  # the columns of the group, if there is one, and of the time


@dataclass(frozen=True)
class Structure:
    levels: Floats  # samples x replicates or groups, which each have a level of their own
    covariates: Floats  # samples x columns
    random: tuple[RandomTerm, ...] = ()

    @classmethod
    def of(cls, samples: pd.DataFrame, course: Series, design: CurveTerms | None, *, repeated: bool) -> Self:
        levels = level_columns(course, repeated=repeated)
        if design is None:
            return cls(levels, with_drift(levels, samples)[:, levels.shape[1] :])
        table = samples.assign(**{design["time"]: course.times.astype(str)})  # without their units
        fixed = build_model(table, terms=design["terms"], contrasts={}, numeric=design["numeric"]).design
        random = (build_random(table, each, [*design["numeric"], design["time"]]) for each in design["random"])
        return cls(levels, fixed[:, 1:], tuple(random))

    @property
    def flat(self) -> Floats:
        """The design of a series that does not change."""
        return np.hstack([self.levels, self.covariates])

    def take(self, samples: Ints) -> Self:
        random = tuple(_taken(term, samples) for term in self.random)
        return replace(self, levels=self.levels[samples], covariates=self.covariates[samples], random=random)

    def beyond(self, design: Floats) -> tuple[RandomTerm, ...]:
        """The random terms without the effects that `design` already fits, such as its replicates' levels."""
        terms = []
        for term in self.random:
            if left := [each for each in term.columns if not spans(design, each)]:
                terms.append(replace(term, columns=np.array(left)))
        return tuple(terms)

    def preparations(self, course: Series) -> RandomTerm | None:
        """The coarsest term whose levels each lie at one time of one group."""
        cells = cell_columns(course)
        within = [
            term
            for term in self.random
            if term.levels is not None and ((term.columns[0].T @ cells > 0).sum(axis=1) == 1).all()
        ]
        return min(within, key=lambda term: term.columns.shape[2], default=None)


def level_columns(course: Series, *, repeated: bool) -> Floats:
    return pd.get_dummies(course.replicates if repeated else course.groups).to_numpy(float)


def cell_columns(course: Series) -> Floats:
    """A column for each time of each group."""
    codes = np.unique(np.column_stack([course.groups, course.times]), axis=0, return_inverse=True)[1].ravel()
    return np.eye(codes.max() + 1)[codes]


def spans(design: Floats, columns: Floats) -> bool:
    return rank(np.hstack([design, columns])) == rank(design)


def level_means(values: Floats, term: RandomTerm) -> Floats:
    """Each row's mean in each level of a plain term; NaN where it has no value."""
    counts = ~np.isnan(values) @ term.columns[0]
    return np.nan_to_num(values) @ term.columns[0] / np.where(counts > 0, counts, np.nan)


def _taken(term: RandomTerm, samples: Ints) -> RandomTerm:
    columns = term.columns[:, samples]
    levels = None if term.levels is None else np.unique(term.levels[samples], return_inverse=True)[1]
    return RandomTerm(term.name, columns[:, :, columns.any(axis=(0, 1))], levels)
