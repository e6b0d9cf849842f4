"""The design, fitted to one series of values for each protein: its intensities, or how often it was detected."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from pepweave.arrays import Floats, divide, mean_observed
from pepweave.models.design.checks import rank
from pepweave.models.design.model import Model
from pepweave.models.joint.solver import TAIL_DF
from pepweave.models.linear.conditions import ConditionVariances, contrast_loads
from pepweave.models.linear.estimates import Estimates, usable_variance
from pepweave.models.linear.fit import covariance_block, fit_rows, one_by_one
from pepweave.models.linear.prior import moderate, trended_prior
from pepweave.models.linear.tails import exposure, exposure_by_gaps, tail_weight
from pepweave.models.mixed.shrunken import fit_shrunken

_BIOLOGICAL_VARIANCES = np.concatenate([[0], np.geomspace(1e-4, 10, 40)])


@dataclass(frozen=True)
class SeriesFit:
    estimates: list[Estimates]  # of each contrast
    dispersion: Floats  # the moderated variance, where the weights alone would give 1
    technical_share: Floats  # of that variance
    residuals: Floats  # weighted
    error_shares: Sequence[Floats] = ()  # with random terms: the part of each contrast's variance that is not theirs
    term_shares: Sequence[float] = ()  # each random term's part of a sample's variance
    condition_factors: Floats | None = None  # each condition's typical variance, over that of all

    def error_share(self, contrast: int) -> Floats | float:
        return self.error_shares[contrast] if self.error_shares else 1.0


def fit_series(
    values: Floats,
    precision: Floats,
    model: Model,
    *,
    count: Floats,
    biological: bool,
    least_dispersion: float = 0.0,
    peptides: Floats | None = None,  # the export's own counts, for the prior alone: a row is still one series
) -> SeriesFit:
    """Weighted least squares with moderated variances. `precision` is technical; `biological` adds a variance to it."""
    model = model.with_block_as_term()
    variance = np.where(np.isnan(values), np.nan, divide(1.0, precision))
    technical = mean_observed(variance)
    added = _biological_variance(values, technical, _with_levels(model)) if biological else 0.0
    weights, scale = 1 / (variance + added), np.log(technical + added)

    def moderated(own: Floats, own_df: Floats) -> tuple[Floats, Floats]:
        counted = count if peptides is None else peptides
        # The logarithm of a variance with less than 1 df is so noisy that a few would hide how the others differ.
        telling = own_df if model.random else np.where(own_df > 0.99, own_df, 0)
        prior = trended_prior(
            own, telling, by_likelihood=bool(model.random), intensity=scale if biological else None, count=counted
        )
        if np.isinf(
            prior.df
        ).all():  # the rows share one variance, whose best estimate is their mean and not their logs'
            prior = replace(prior, variance=prior.variance * mean_observed((own / prior.variance)[telling > 0]))
        dispersion, df = moderate(own, own_df, prior)
        if biological:  # a result from a handful of values is as prone to outliers as they are, whatever the prior says
            df = np.minimum(df, 2 * TAIL_DF + (~np.isnan(values)).sum(axis=1) * count)
        return np.maximum(usable_variance(dispersion), least_dispersion), df

    share = technical / (technical + added)
    if model.random:
        # Weights of about 1 let the search for the components start near its end.
        typical = float(np.exp(np.nanmedian(scale))) if np.isfinite(scale).any() else 1.0

        def rescaled(own: Floats, own_df: Floats) -> tuple[Floats, Floats]:
            dispersion, df = moderated(own / typical, own_df)
            return dispersion * typical, df

        mixed = fit_shrunken(values, model, rescaled, weights * typical)
        dispersion, factors = (
            moderated(mixed.variance / typical, mixed.df)[0],
            [each.factors for each in mixed.conditions],
        )
        return SeriesFit(
            mixed.estimates,
            dispersion,
            share,
            mixed.residuals,
            mixed.error_shares,
            mixed.shared.shares,
            factors[-1] if factors else None,
        )
    fits = fit_rows(values, model.design, model.contrast_rows, weights=weights, tests=model.contrast_slices)
    residuals = (values - fits.coefficients @ model.design.T) * np.sqrt(weights)
    pooled = moderated(fits.variance, fits.df)
    noises, factors_of_conditions = [pooled] * len(model.contrasts), None
    if model.conditions is not None:
        free = 1 - _leverage(values, weights, model.design)
        members = np.eye(model.conditions.max() + 1)[model.conditions]
        squares, own_df, totals = (np.nan_to_num(each) @ members for each in (residuals**2, free, weights))
        among = ConditionVariances.of(squares, own_df)
        noises, factors_of_conditions = [], among.factors
        tails = cache(partial(tail_weight, residuals / np.sqrt(members @ among.factors), free, *pooled))
        counts = ~np.isnan(values) @ members
        for contrast in model.contrasts:
            loads = contrast_loads(contrast.matrix, model.design, model.conditions, totals)
            noise, df = moderated(*among.of_contrast(loads))
            by_gaps = exposure_by_gaps(loads, counts, members.sum(axis=0))
            exposed = np.maximum(exposure(contrast.matrix, model.design), by_gaps)
            noises.append((noise, df / (1 + df * tails() * exposed) if exposed.any() else df))
    estimates = [
        Estimates(fits.estimate[:, own], covariance_block(fits.unscaled, own) * noise[:, None, None], df)
        for own, (noise, df) in zip(model.contrast_slices, noises, strict=True)
    ]
    return SeriesFit(estimates, pooled[0], share, residuals, condition_factors=factors_of_conditions)


def _leverage(values: Floats, weights: Floats, design: Floats) -> Floats:
    kinds, kind = np.unique(design, axis=0, return_inverse=True)
    fits = fit_rows(values, design, kinds, weights=weights, tests=one_by_one(len(kinds)))
    return weights * fits.unscaled[:, kind.ravel(), 0]


def _with_levels(model: Model) -> Floats:
    """The design with the random terms' deviations as effects, if that leaves residuals."""
    wider = np.hstack([model.design, *(effect for term in model.random for effect in term.columns)])
    return wider if rank(wider) < len(wider) - 1 else model.design


def _biological_variance(values: Floats, technical: Floats, design: Floats) -> float:
    """What, added to the proteins' technical variances, makes them most nearly proportional to the observed ones."""
    fits = fit_rows(values, design, design[:1])
    used = fits.variance > 0
    if used.sum() < 10:
        return 0.0
    misfit = np.log(fits.variance[used]) - np.log(technical[used] + _BIOLOGICAL_VARIANCES[:, None])
    misfit -= np.average(misfit, axis=1, weights=fits.df[used])[:, None]
    return float(_BIOLOGICAL_VARIANCES[np.argmin((misfit**2 @ fits.df[used]).round(6))])
