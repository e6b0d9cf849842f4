"""The design, fitted to one series of values for each protein: its intensities, or how often it was detected."""

from dataclasses import dataclass, replace

import numpy as np

from pepweave.arrays import Floats, divide, mean_observed
from pepweave.models.design.checks import rank
from pepweave.models.design.model import Model
from pepweave.models.joint.solver import TAIL_DF, summing
from pepweave.models.linear.correlation import row_correlations
from pepweave.models.linear.estimates import Estimates, usable_variance
from pepweave.models.linear.fit import RowFits, fit_rows, fitted_values
from pepweave.models.linear.prior import moderate, trended_prior
from pepweave.models.linear.trend import spline_trend

_BIOLOGICAL_VARIANCES = np.concatenate([[0], np.geomspace(1e-4, 10, 40)])
_SMALL_COST = 1.15  # the growth of a contrast's variance that a simpler fit of the blocks is worth
_PRIOR_BLOCKS = 10  # what the trend of the correlations within blocks is worth


@dataclass(frozen=True)
class SeriesFit:
    estimates: list[Estimates]  # of each contrast
    dispersion: Floats  # the moderated variance, where the weights alone would give 1
    technical_share: Floats  # of that variance
    residuals: Floats  # weighted


def fit_series(
    values: Floats, precision: Floats, model: Model, *, count: Floats, biological: bool, least_dispersion: float = 0.0
) -> SeriesFit:
    """Weighted least squares with moderated variances. `precision` is technical; `biological` adds a variance to it."""
    design, block, rows = model.design, model.block, model.contrast_rows
    variance = np.where(np.isnan(values), np.nan, divide(1.0, precision))
    if block is not None and _is_constant_in_blocks(model):
        values, variance, design = _block_means(values, variance, model)
        block = None
    elif block is not None and _is_compared_within_blocks(model):
        design, rows = _with_block_effects(model)
        block = None
    technical = mean_observed(variance)
    added = _biological_variance(values, technical, design) if biological else 0.0
    weights = 1 / (variance + added)
    scale = np.log(technical + added)
    correlation = 0.0 if block is None else _correlations(values, weights, model, scale)

    def moderated(fits: RowFits) -> tuple[Floats, Floats]:
        prior = trended_prior(fits.variance, fits.df, intensity=scale if biological else None, count=count)
        dispersion, df = moderate(fits.variance, fits.df, prior)
        if biological:  # a result from a handful of values is as prone to outliers as they are, whatever the prior says
            df = np.minimum(df, 2 * TAIL_DF + (~np.isnan(values)).sum(axis=1) * count)
        return np.maximum(usable_variance(dispersion), least_dispersion), df

    fits = fit_rows(values, design, rows, weights=weights, block=block, correlation=correlation)
    dispersion, df = moderated(fits)
    noises = [(dispersion, df)] * len(model.contrasts)
    if block is not None:
        # A contrast within blocks rests on their own variance, which has fewer df and varies more between proteins.
        within = fit_rows(values, *_with_block_effects(model), weights=weights)
        own_dispersion, own_df = moderated(within)
        own_df = np.where(own_df > 0, own_df, df)  # a single pair has no variance to offer
        for at, own in enumerate(model.contrast_slices):
            if np.isfinite(within.estimate[:, own]).any():
                noises[at] = np.fmax(dispersion, own_dispersion / (1 - correlation)), np.fmin(df, own_df)
    residuals = (values - fitted_values(values, design, weights=weights)) * np.sqrt(weights)
    estimates = [
        Estimates(fits.estimate[:, own], fits.unscaled[:, own, own] * noise[:, None, None], degrees)
        for own, (noise, degrees) in zip(model.contrast_slices, noises, strict=True)
    ]
    if block is not None and (whole := _contrasts_of_whole_blocks(model)):
        # These have as many replicates as there are blocks, so what varies within a block is taken out first.
        averaged = _averaged_in_blocks(model)
        levelled = values - fits.coefficients @ (design - averaged.design).T
        means = fit_series(
            levelled, precision, averaged, count=count, biological=biological, least_dispersion=least_dispersion
        )
        for at in whole:
            estimates[at] = means.estimates[at].without(np.isnan(estimates[at].effect.sum(axis=1)))
    return SeriesFit(estimates, dispersion, technical / (technical + added), residuals)


def _biological_variance(values: Floats, technical: Floats, design: Floats) -> float:
    """What, added to the proteins' technical variances, makes them most nearly proportional to the observed ones."""
    fits = fit_rows(values, design, design[:1])
    used = fits.variance > 0
    if used.sum() < 10:
        return 0.0
    misfit = np.log(fits.variance[used]) - np.log(technical[used] + _BIOLOGICAL_VARIANCES[:, None])
    misfit -= np.average(misfit, axis=1, weights=fits.df[used])[:, None]
    return float(_BIOLOGICAL_VARIANCES[np.argmin((misfit**2 @ fits.df[used]).round(6))])


def _is_constant_in_blocks(model: Model) -> bool:
    assert model.block is not None
    firsts = np.unique(model.block, return_index=True)[1]
    return np.allclose(model.design, model.design[firsts][model.block], rtol=1e-12, atol=0)  # a dose may be 1e-9


def _with_block_effects(model: Model) -> tuple[Floats, Floats]:
    assert model.block is not None
    members = summing(model.block).T.toarray()
    return np.hstack([model.design, members]), np.pad(model.contrast_rows, [(0, 0), (0, members.shape[1])])


def _is_compared_within_blocks(model: Model) -> bool:
    """Whether giving each block its own effect costs the contrasts next to nothing, as with complete pairs."""
    return bool((_cost(model, *_with_block_effects(model)) <= _SMALL_COST).all())


def _contrasts_of_whole_blocks(model: Model) -> list[int]:
    """The contrasts that no block can estimate alone, and that the blocks' means serve about as well as the samples."""
    assert model.block is not None
    averaged = _averaged_in_blocks(model).design
    if rank(averaged) > model.block.max():
        return []
    within, between = _cost(model, *_with_block_effects(model)), _cost(model, averaged, model.contrast_rows)
    whole = np.isnan(within) & (between <= _SMALL_COST)
    return [at for at, own in enumerate(model.contrast_slices) if whole[own].all()]


def _cost(model: Model, design: Floats, rows: Floats) -> Floats:
    """How many times larger each contrast row's variance is under another design; NaN where that loses it."""
    one_row = np.zeros((1, len(design)))
    own, other = (
        np.diagonal(fit_rows(one_row, *each).unscaled[0])
        for each in ((model.design, model.contrast_rows), (design, rows))
    )
    return other / own


def _averaged_in_blocks(model: Model) -> Model:
    assert model.block is not None
    means = summing(model.block) @ model.design / np.bincount(model.block)[:, None]
    means[np.abs(means) <= 1e-12 * np.abs(model.design).max(axis=0)] = 0.0  # or rounding errors become a covariate
    return replace(model, design=means[model.block])


def _block_means(values: Floats, variance: Floats, model: Model) -> tuple[Floats, Floats, Floats]:
    """Average the samples of each block.

    Where only blocks are compared, their means are the replicates, and no correlation need be estimated.
    """
    assert model.block is not None
    members = summing(model.block).T
    weights = np.nan_to_num(1 / variance)
    totals = weights @ members
    means = divide((weights * np.nan_to_num(values)) @ members, totals)
    return means, divide(1.0, totals), model.design[np.unique(model.block, return_index=True)[1]]


def _correlations(values: Floats, weights: Floats, model: Model, scale: Floats) -> Floats:
    """Each protein's correlation within blocks, shrunk to a trend: precisely measured ones have higher correlations."""
    assert model.block is not None
    own = row_correlations(values, model.design, model.block, weights=weights)
    known = np.isfinite(own)
    if not known.any():
        return np.zeros(len(values))
    lowest = -1 / (np.bincount(model.block).max() - 1) + 0.02
    fisher = np.arctanh(np.clip(own[known], max(lowest, -0.9), 0.98))
    varied = known.sum() >= 50 and np.ptp(scale[known]) > 1e-6
    trend = spline_trend(fisher, [np.nan_to_num(scale)], known)[0] if varied else np.full(len(values), fisher.mean())
    blocks = ((~np.isnan(values[known])) @ summing(model.block).T > 1).sum(axis=1)
    trend[known] += (fisher - trend[known]) * blocks / (blocks + _PRIOR_BLOCKS)
    return np.clip(np.tanh(trend), 0.0, 0.98)
