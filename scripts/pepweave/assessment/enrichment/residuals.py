"""The residuals from which the correlation between a set's proteins is estimated."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from pepweave.arrays import Floats, Ints, divide
from pepweave.assessment.nesting import nested
from pepweave.models.design.model import Model
from pepweave.models.linear.estimates import usable_variance
from pepweave.models.linear.fit import fit_rows, fitted_values

FEWEST_DF = 2  # with one, every correlation is 1 or -1
_LEAST_SHARE = 0.1  # of a contrast's squared weights, for a stratum to count


@dataclass(frozen=True)
class Residuals:
    unit: Floats  # rows of length 1, or all 0 where a row has no residuals
    df: Floats  # 0 for those rows

    @classmethod
    def of(cls, values: Floats, design: Floats) -> Self:
        """Scale each row's residuals to length 1.

        A gap is 0, so two rows correlate only as far as they share samples, as their statistics do.
        """
        return cls.scaled(*_left_by(values, design))

    @classmethod
    def scaled(cls, residuals: Floats, df: Floats) -> Self:
        length = np.sqrt(usable_variance(np.where(df > 0, (residuals**2).sum(axis=1), 0)))
        return cls(np.nan_to_num(residuals / length[:, None]), np.where(np.isnan(length), 0, df))

    def take(self, rows: Ints) -> Self:
        return type(self)(self.unit[rows], self.df[rows])

    def of_sets(self, members: csr_array) -> tuple[Floats, Floats]:
        """Each set's mean correlation and mean degrees of freedom, or NaN with too few residuals.

        A negative mean counts as 0, so that no set does better than independent proteins would.
        """
        count = members @ (self.df > 0)
        correlation = divide(((members @ self.unit) ** 2).sum(axis=1) - count, count * (count - 1))
        df = np.minimum(divide(members @ self.df, count), len(self.df) - 2)
        return np.clip(correlation, 0, 1), np.where(df >= FEWEST_DF, df, np.nan)


def residuals_by_contrast(values: Floats, model: Model) -> dict[str, list[Residuals]]:
    """The residuals that bear on each contrast.

    With blocks or nested random terms, proteins may correlate within their levels and between them. A contrast gets
    the strata that it compares. Slopes and crossed terms have no such strata, and give none.
    """
    design, terms = model.design, nested(model.with_block_as_term().random)
    if terms is None:
        return {contrast.name: [] for contrast in model.contrasts}
    members = [term.columns[0] for term in terms]
    if len(terms) == 1 and terms[0].levels is not None:
        strata = [_of_means(values, design, members[0]), Residuals.of(values, np.hstack([members[0], design]))]
    else:
        strata = _peeled(values, design, members)
    projections = [each @ np.linalg.pinv(each, 1e-8) for each in members]
    found = {}
    for contrast in model.contrasts:
        weights = contrast.matrix @ np.linalg.pinv(design)
        reached = [((weights @ each) ** 2).sum() / (weights**2).sum() for each in projections]
        shares = np.diff([0, *reached, 1])
        found[contrast.name] = [each for each, share in zip(strata, shares, strict=True) if share >= _LEAST_SHARE]
    return found


def _left_by(values: Floats, design: Floats) -> tuple[Floats, Floats]:
    """The residuals, with 0 in the gaps, and their degrees of freedom."""
    return np.nan_to_num(values - fitted_values(values, design)), np.nan_to_num(fit_rows(values, design, design[:1]).df)


def _of_means(values: Floats, design: Floats, blocks: Floats) -> Residuals:
    left = values - fitted_values(values, design)  # first, so that a gap lets no effect into its block's mean
    means = divide(np.nan_to_num(left) @ blocks, ~np.isnan(left) @ blocks)
    return Residuals.of(means, (blocks / blocks.sum(axis=0)).T @ design)


def _peeled(values: Floats, design: Floats, members: Sequence[Floats]) -> list[Residuals]:
    """What each term explains beyond the design and the coarser terms, and last what none of them does."""
    left = [_left_by(values, design), *(_left_by(values, np.hstack([each, design])) for each in members)]
    explained = [(before - after, df - fewer) for (before, df), (after, fewer) in pairwise(left)]
    return [Residuals.scaled(*each) for each in (*explained, left[-1])]
