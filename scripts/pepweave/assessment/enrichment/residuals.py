"""The residuals from which the correlation between a set's proteins is estimated."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from pepweave.arrays import Floats, Ints, divide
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
        residuals = np.nan_to_num(values - fitted_values(values, design))
        df = np.nan_to_num(fit_rows(values, design, design[:1]).df)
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

    With blocks, proteins may correlate within them and between them. A contrast gets the strata that it compares.
    """
    design = model.design
    if model.block is None:
        plain = Residuals.of(values, design)
        return {contrast.name: [plain] for contrast in model.contrasts}
    blocks = (model.block[:, None] == np.unique(model.block)).astype(float)
    averaging = blocks / blocks.sum(axis=0)
    left = values - fitted_values(values, design)  # first, so that a gap lets no effect into its block's mean
    between = Residuals.of(divide(np.nan_to_num(left) @ blocks, ~np.isnan(left) @ blocks), averaging.T @ design)
    within = Residuals.of(values, np.hstack([blocks, design]))
    strata = {}
    for contrast in model.contrasts:
        weights = contrast.matrix @ np.linalg.pinv(design)
        share = ((weights @ averaging @ blocks.T) ** 2).sum() / (weights**2).sum()
        strata[contrast.name] = [each for each, own in ((between, share), (within, 1 - share)) if own >= _LEAST_SHARE]
    return strata
