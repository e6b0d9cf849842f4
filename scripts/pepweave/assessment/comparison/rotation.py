"""Values with the data's own noise and covariates, and no tested effect (Langsrud 2005, rotation tests)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints, divide, mean_observed
from pepweave.assessment.comparison.spaces import Spaces, beyond, fit_coordinates, span
from pepweave.models.design.model import Model
from pepweave.models.design.random_terms import RandomTerm
from pepweave.models.linear.correlation import consensus_correlation
from pepweave.models.mixed.shrunken import shared_components

ROTATIONS = 64  # each protein gets one of these
PRIOR_DF = 4  # the weight of like features in the variance that stands in for a feature's gaps
_LEVEL_BINS = 10
_MOST_SHARED = 0.99  # of a sample's variance, so that the correlation matrix has an inverse
_SWEEPS = 20


def null_values(values: Floats, proteins: Ints, spaces: Spaces, rng: np.random.Generator) -> Floats:
    """Make a value with no tested effect for every cell. `values` are levelled, and each row has at least one."""
    coordinates, df = fit_coordinates(values, spaces)
    residuals = values - coordinates @ spaces.full.T
    level = mean_observed(values)
    bias = _intensity_bias(residuals, level)
    residuals = np.where(df[:, None] > 0, residuals - bias, np.nan)
    kept = coordinates[:, : spaces.nuisance.shape[1]] @ spaces.nuisance.T + bias

    groupings = spaces.groupings
    assert groupings is not None, "the copies refuse slopes and crossed terms"
    residuals, colour = _without_blocks(residuals, spaces.full, groupings)
    whiten = np.linalg.inv(colour)
    design = span(whiten @ spaces.full)
    white = residuals @ whiten
    fresh = rng.standard_normal(values.shape)
    white += fresh * np.sqrt(_variances(white, df, level) * (1 - df / spaces.df))[:, None]  # for what the gaps hid
    white -= white @ design @ design.T

    free = beyond(span(whiten @ spaces.nuisance), np.eye(len(design)))
    for part in _strata(free, design, groupings):
        # The fit took the noise in the tested directions with it.
        rescaled = white * np.sqrt(part.shape[1] / _df_left(part, design))
        kept += _rotate(rescaled, part, proteins, rng) @ colour
    return kept


def _strata(free: Floats, design: Floats, groupings: Sequence[Ints]) -> list[Floats]:
    """The directions between blocks and those within. Turned apart, each protein keeps its own variance in each."""
    parts = [free]
    for block in groupings:
        overlaps = span(np.eye(block.max() + 1)[block]).T @ parts[-1]
        between, axes = np.linalg.eigh(overlaps.T @ overlaps)
        split = [parts[-1] @ axes[:, side] for side in (between > 0.499, between <= 0.499) if side.any()]
        if all(_df_left(part, design) > 0.499 for part in split):
            parts[-1:] = split
    return parts


def _df_left(part: Floats, design: Floats) -> float:
    return float(part.shape[1] - ((design.T @ part) ** 2).sum())


def _intensity_bias(residuals: Floats, level: Floats) -> Floats:
    """Each sample's smooth trend with intensity. It stays with its sample, for a normalization to remove."""
    powers = np.vander(level - level.mean(), 3 if len(level) >= 100 else 1)
    return powers @ np.linalg.lstsq(powers, np.nan_to_num(residuals), rcond=None)[0]


def _without_blocks(residuals: Floats, design: Floats, groupings: Sequence[Ints]) -> tuple[Floats, Floats]:
    """The residuals with their expected values in the gaps, and the root of the samples' correlation matrix."""
    seen, known = ~np.isnan(residuals), np.nan_to_num(residuals)
    if not groupings:
        return known, np.eye(known.shape[1])
    shares = _shares(residuals, design, groupings)
    members = [np.eye(block.max() + 1)[block] for block in groupings]
    own, deviations = 1 - shares.sum(), np.zeros((len(members), *known.shape))
    for _ in range(1 if len(members) == 1 else _SWEEPS):  # each term in turn predicts what the others leave
        for deviation, share, member in zip(deviations, shares, members, strict=True):
            left = seen * (known - deviations.sum(axis=0) + deviation)
            deviation[:] = share * (left @ member) / (own + share * (seen @ member)) @ member.T
    together = sum(share * member @ member.T for share, member in zip(shares, members, strict=True))
    sizes, axes = np.linalg.eigh(own * np.eye(len(design)) + together)
    return np.where(seen, known, deviations.sum(axis=0)), axes * np.sqrt(sizes) @ axes.T


def _shares(residuals: Floats, design: Floats, groupings: Sequence[Ints]) -> Floats:
    """Each grouping's part of a sample's variance."""
    if len(groupings) == 1:
        return np.clip(np.nan_to_num([consensus_correlation(residuals, design, groupings[0])]), 0, _MOST_SHARED)
    model = Model(design, (), random=tuple(RandomTerm.of("", block) for block in groupings))
    shares = np.array(shared_components(residuals, model).shares)
    return shares * _MOST_SHARED / max(shares.sum(), _MOST_SHARED)


def _variances(residuals: Floats, df: Floats, level: Floats) -> Floats:
    squares = (residuals**2).sum(axis=1)
    own = pd.Series(divide(squares, df))
    bins = pd.Series(level).rank(method="min") * _LEVEL_BINS // (len(level) + 1)
    typical = own.groupby(bins).transform("mean").fillna(own.mean()).fillna(0).to_numpy()
    return (squares + PRIOR_DF * typical) / (df + PRIOR_DF)


def _rotate(residuals: Floats, free: Floats, proteins: Ints, rng: np.random.Generator) -> Floats:
    """Turn the rows at random within the span of `free`, all those of a protein in the same way."""
    turned = np.empty_like(residuals)
    chosen = rng.integers(ROTATIONS, size=proteins.max() + 1)[proteins]
    for number in range(ROTATIONS):
        # The polar factor of a Gaussian matrix is uniform, and the same in whichever basis `free` is given.
        left, _, right = np.linalg.svd(free.T @ rng.standard_normal((len(free), len(free))) @ free)
        turned[chosen == number] = residuals[chosen == number] @ (free @ left @ right @ free.T)
    return turned
