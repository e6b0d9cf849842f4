"""A contrast's estimate in a mixed model, and how its variance rests on the components."""

from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Floats, divide
from pepweave.models.mixed.likelihood import Point
from pepweave.models.mixed.reduction import RowChunk


@dataclass(frozen=True)
class ContrastFit:
    effect: Floats  # rows x parts; NaN where the row cannot estimate the contrast
    unscaled: Floats  # rows x parts x parts: the covariance over s²
    exposure: Floats  # rows x parts x columns of Z: how much of each deviation reaches the estimate


def fit_contrast(chunk: RowChunk, point: Point, rows: Floats) -> ContrastFit:
    """Generalized least squares for `rows` of the design's coefficients."""
    rewritten, estimable = chunk.contrasts(rows)
    overlap = rewritten @ chunk.overlap
    exposure = overlap @ point.shrinking.mT
    effect = chunk.coefficients @ rewritten.T - np.vecdot(overlap, point.deviations[:, None])
    unscaled = rewritten @ chunk.inverse @ rewritten.T + point.components.times(point.values, overlap) @ exposure.mT
    blank = np.where(estimable, 0.0, np.nan)
    return ContrastFit(effect + blank, unscaled + blank[:, :, None] + blank[:, None], exposure)


def joint_df(df: Floats) -> Floats:
    """The denominator's df of an F-test whose independent parts (the last axis) have these (Fai and Cornelius 1996)."""
    alike = np.ptp(np.nan_to_num(df, posinf=1e12), axis=-1) < 1e-8
    # The mean of a squared t with n df is 1 + 2 / (n - 2), and F is to have the mean of these.
    excess = divide(2.0, df - 2).mean(axis=-1)
    matched = np.where((df <= 2).any(axis=-1), np.minimum(df.max(axis=-1), 2.0), 2 + divide(2.0, excess))
    return np.where(alike, df[..., 0], matched)
