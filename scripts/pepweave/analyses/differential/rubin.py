"""Rubin's rules, with the small-sample degrees of freedom of Barnard and Rubin 1999 (Biometrika 86:948)."""

import numpy as np

from pepweave.arrays import Floats, divide
from pepweave.models.linear.estimates import Estimates


class Pool:
    """Running sums over the imputations of one contrast."""

    def __init__(self) -> None:
        self.count = 0
        self.floor: Pool | None = None

    def add(self, draw: Estimates) -> None:
        if not self.count:
            # Sums of differences from the first draw keep a row that never changes exactly as it is.
            self.first = draw.effect.copy()
            self.shifts, self.df = np.zeros_like(draw.effect), np.zeros(len(draw.df))
            self.products, self.within = np.zeros_like(draw.covariance), np.zeros_like(draw.covariance)
        shift = draw.effect - self.first
        self.count += 1
        self.shifts += shift
        self.products += shift[:, :, None] * shift[:, None, :]
        self.within += draw.covariance
        self.df += draw.df
        if draw.floor is not None:
            self.floor = self.floor or Pool()
            self.floor.add(draw.floor)

    def pooled(self) -> Estimates:
        draws = self.count
        mean_shift = self.shifts / draws
        between = (self.products - draws * mean_shift[:, :, None] * mean_shift[:, None, :]) / (draws - 1)
        added = (1 + 1 / draws) * between
        total = self.within / draws + added
        df = _df(_lost_share(added, total), self.df / draws, draws)
        return Estimates(self.first + mean_shift, total, df, None if self.floor is None else self.floor.pooled())


def _lost_share(added: Floats, total: Floats) -> Floats:
    """The share of the information that the gaps took away."""
    share = np.full(len(total), np.nan)
    known = np.isfinite(total).all(axis=(1, 2))
    share[known] = np.trace(np.linalg.solve(total[known], added[known]), axis1=1, axis2=2) / total.shape[1]
    return share


def _df(lost: Floats, complete_df: Floats, draws: int) -> Floats:
    observed_df = (1 - lost) * complete_df * (1 - divide(2.0, complete_df + 3))
    df = divide(1.0, lost**2 / (draws - 1) + divide(1.0, observed_df))
    return np.where(lost > 1e-12, df, complete_df)
