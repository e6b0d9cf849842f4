"""How noisy each feature and each sample is."""

from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Floats, Ints, divide, mean_observed
from pepweave.models.design.model import Model
from pepweave.models.joint.solver import TAIL_DF, leverage, protein_chunks, solve
from pepweave.models.linear.chunks import chunks
from pepweave.models.linear.fit import RowFits, fit_rows
from pepweave.models.linear.prior import trended_prior

PRIOR_DF = 8  # how many values the trend is worth, beside a feature's own variance
REPLICATE_SHARE = 0.4  # of a feature's variance that is judged by its replicates; the rest is by its protein
_LARGEST_SURPRISE = 9  # three standard deviations, squared
_LEAST_SEPARATION = 0.3  # below this, two samples' errors cannot be told apart, as in a pair
_PRIOR_VALUES = 50  # what the belief that all samples are equally noisy is worth


@dataclass(frozen=True)
class Noise:
    feature: Floats  # each feature's variance
    typical: Floats  # that of features like it
    sample: Floats  # each sample's variance over the others'


def estimate_noise(values: Floats, codes: Ints, model: Model) -> Noise:
    """Estimate each feature's and each sample's variance.

    A feature is noisy if its replicates differ, and if it departs from its protein's other features.
    """
    replicates = fit_rows(values, model.design, model.design[:1])
    by_replicates, replicates_trend = _moderated(replicates.variance, replicates.df, replicates)
    by_protein, protein_trend = by_replicates, replicates_trend
    variance, df = _about_proteins(values, codes, model.batch, by_replicates)
    if (df > 0).sum() >= 2:
        by_protein, protein_trend = _moderated(variance, df, replicates)

    # Replicates also differ biologically, which is no fault of a feature.
    share = REPLICATE_SHARE * min(float(np.median(protein_trend / replicates_trend)), 1.0)
    return Noise(
        share * by_replicates + (1 - REPLICATE_SHARE) * by_protein,
        share * replicates_trend + (1 - REPLICATE_SHARE) * protein_trend,
        _sample_variances(values, model.design, replicates, by_replicates),
    )


def lone_precision(values: Floats, model: Model) -> Floats:
    """The precisions that `protein_profiles` gives rows that each stand alone, without its search for profiles."""
    replicates = fit_rows(values, model.design, model.design[:1])
    own, trend = _moderated(replicates.variance, replicates.df, replicates)
    variance = trend[:, None] * _sample_variances(values, model.design, replicates, own)
    return np.where(np.isnan(values), np.nan, (1 + 1 / TAIL_DF) / variance)


def _about_proteins(values: Floats, codes: Ints, batch: Ints | None, variance: Floats) -> tuple[Floats, Floats]:
    """Each feature's variance about its protein's profile, and its degrees of freedom."""
    squares, df = np.empty(len(values)), np.empty(len(values))
    for chunk in protein_chunks(codes, values.shape[1]):
        found = solve(values, chunk, batch, variance, rounds=3)
        levels = 1 if batch is None else (found.expected_weights @ np.eye(batch.max() + 1)[batch] > 0).sum(axis=1)
        squares[chunk.rows] = np.vecdot(found.residuals, found.residuals)
        df[chunk.rows] = (found.counts - levels) * (1 - leverage(found, chunk))
    df[df.round(9) < 0.3] = 0
    return divide(squares, df), df


def _moderated(variance: Floats, df: Floats, replicates: RowFits) -> tuple[Floats, Floats]:
    """The features' variances shrunk to their trend in intensity and number of values, and that trend."""
    # Values are counted for each parameter that they estimate: being absent from a condition makes no feature noisy.
    rank = np.maximum(replicates.count - replicates.df, 1)
    prior = trended_prior(variance, df, intensity=replicates.mean, count=replicates.count / rank * rank.max())
    trend = np.broadcast_to(np.maximum(np.nan_to_num(prior.variance, nan=1.0), 1e-8), variance.shape)
    return (np.nan_to_num(variance) * df + PRIOR_DF * trend) / (df + PRIOR_DF), trend


def _sample_variances(values: Floats, design: Floats, replicates: RowFits, variance: Floats) -> Floats:
    """Estimate each sample's relative variance: its squared residuals over what their features' variances predict."""
    judged = (replicates.df >= 2).astype(float)
    scale = replicates.count / np.maximum(replicates.df, 1) / variance
    surprise, count = np.zeros(len(design)), np.zeros(len(design))
    for chunk in chunks(values, None, cells_per_row=len(design)):
        squares = (chunk.values - design @ replicates.coefficients[chunk.rows].T) ** 2 * scale[chunk.rows]
        surprise += (np.minimum(squares, _LARGEST_SURPRISE) * chunk.seen) @ judged[chunk.rows]
        count += chunk.seen @ judged[chunk.rows]
    # A sample that the design fits closely, as in a small group, has small residuals for that reason alone.
    residual_maker = np.eye(len(design)) - design @ np.linalg.pinv(design)
    free = np.diag(residual_maker)
    relative = divide(surprise, count * np.where(free > 0.05, free, 0))
    relative = np.nan_to_num(divide(relative, mean_observed(relative)), nan=1.0)
    relative = (count * relative + _PRIOR_VALUES) / (count + _PRIOR_VALUES)
    # A residual also holds the errors of the sample's replicates. Undo that mixing, where the design lets it show.
    mixing = np.where(free[:, None] > 0.05, residual_maker**2 / np.maximum(free, 0.05)[:, None], np.eye(len(free)))
    unmixed = relative + np.linalg.lstsq(mixing, relative - mixing @ relative, rcond=_LEAST_SEPARATION)[0]
    return np.clip(unmixed, relative / 2, relative * 2)
