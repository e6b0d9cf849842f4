"""Each protein's profile over the samples, from features that are weighted by their noise and resist outliers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pepweave.arrays import Floats, Ints, divide, mean_observed
from pepweave.design.model import Model
from pepweave.linear.fit import fit_rows, fitted_values
from pepweave.linear.prior import trended_prior

TAIL_DF = 4  # of the Student's t that errors follow
PRIOR_DF = 8  # how many values the trend is worth, beside a feature's own variance
REPLICATE_SHARE = 0.4  # of a feature's variance that is judged by its replicates; the rest is by its protein
BATCH_VARIANCE = 1.0  # a wide prior for a feature's own shift in a batch, which keeps the profile identifiable
_CELLS_IN_A_CHUNK = 100_000
_TINY = 1e-12


@dataclass(frozen=True)
class Chunk:
    """The features of some proteins."""

    proteins: slice
    rows: Ints
    codes: Ints  # of the rows, counted from the chunk's first protein
    members: sparse.csr_array  # proteins x rows; a product with it sums over each protein


@dataclass(frozen=True)
class Noise:
    feature: Floats  # each feature's variance
    typical: Floats  # that of features like it
    sample: Floats  # each sample's variance over the others'


@dataclass(frozen=True)
class Solution:
    profiles: Floats  # proteins x samples, about zero
    levels: Floats  # of the features
    residuals: Floats  # zero in gaps
    expected_weights: Floats  # zero in gaps
    weights: Floats  # lower for outlying values


def summing(codes: Ints) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(codes)), (codes, np.arange(len(codes)))))


def protein_chunks(codes: Ints, samples: int) -> Iterator[Chunk]:
    order, ends = np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))
    firsts = np.flatnonzero(np.diff(ends * samples // _CELLS_IN_A_CHUNK, prepend=-1))
    for first, last in zip(firsts, [*firsts[1:], len(ends)], strict=True):
        rows = order[ends[first - 1] if first else 0 : ends[last - 1]]
        yield Chunk(slice(first, last), rows, codes[rows] - first, summing(codes[rows] - first))


def solve(
    values: Floats, chunk: Chunk, batch: Ints | None, feature: Floats, sample: Floats | float = 1.0, rounds: int = 7
) -> Solution:
    """Value = feature level (in its batch) + protein profile + Student's t error, by alternating weighted means."""
    own = values[chunk.rows]
    seen = ~np.isnan(own)
    own = np.where(seen, own, 0.0)
    weights = expected = seen / feature[chunk.rows, None] / sample
    fitted = np.zeros_like(own)
    batches = None if batch is None else np.eye(batch.max() + 1)[batch]
    offsets: Floats | float = 0.0
    for _ in range(rounds):
        levels = np.einsum("fs,fs->f", weights, own - fitted - offsets) / np.maximum(weights.sum(axis=1), _TINY)
        centred = own - (levels[:, None] + offsets)
        profiles = chunk.members @ (weights * centred) / np.maximum(chunk.members @ weights, _TINY)
        fitted = profiles[chunk.codes]
        residuals = centred - fitted
        if batches is not None:
            residuals += offsets
            offsets = ((weights * residuals) @ batches / (weights @ batches + 1 / BATCH_VARIANCE))[:, batch]
            residuals -= offsets
        weights = expected * (TAIL_DF + 1) / (TAIL_DF + residuals * residuals * expected)
    return Solution(profiles, levels, residuals * seen, expected, weights)


def estimate_noise(values: Floats, codes: Ints, model: Model) -> Noise:
    """A feature is noisy if its replicates differ, and if it departs from its protein's other features."""
    design, seen = model.design, ~np.isnan(values)
    counts = seen.sum(axis=1).astype(float)
    levels = 1 if model.batch is None else sum(seen[:, model.batch == each].any(axis=1) for each in set(model.batch))
    free = counts - levels
    replicates = fit_rows(values, design, design[:1])
    by_replicates, replicates_trend = _moderated(replicates.variance, replicates.df, replicates.mean, counts)

    squares, df = np.empty(len(values)), np.empty(len(values))
    surprise, surprises = np.zeros(values.shape[1]), np.zeros(values.shape[1])
    for chunk in protein_chunks(codes, values.shape[1]):
        rows, found = chunk.rows, solve(values, chunk, model.batch, by_replicates, rounds=3)
        squares[rows] = np.einsum("fs,fs->f", found.residuals, found.residuals)
        df[rows] = free[rows] * (1 - leverage(found, chunk))
        judged = rows[replicates.df[rows] >= 2]
        errors = (values[judged] - fitted_values(values[judged], design)) ** 2
        errors = np.minimum(errors * (counts[judged] / replicates.df[judged] / by_replicates[judged])[:, None], 9)
        surprise += np.nansum(errors, axis=0)
        surprises += (~np.isnan(errors)).sum(axis=0)
    df[df < 0.3] = 0
    by_protein, protein_trend = by_replicates, replicates_trend
    if (df > 0).sum() >= 2:
        by_protein, protein_trend = _moderated(divide(squares, df), df, replicates.mean, counts)

    # Replicates also differ biologically, which is no fault of a feature.
    share = REPLICATE_SHARE * min(float(np.median(protein_trend / replicates_trend)), 1.0)
    return Noise(
        share * by_replicates + (1 - REPLICATE_SHARE) * by_protein,
        share * replicates_trend + (1 - REPLICATE_SHARE) * protein_trend,
        _sample_variances(surprise, surprises, design),
    )


def leverage(found: Solution, chunk: Chunk) -> Floats:
    """How much of its protein's profile each feature makes, on average over its values."""
    shares = found.expected_weights / np.maximum(chunk.members @ found.expected_weights, _TINY)[chunk.codes]
    return shares.sum(axis=1) / np.maximum((found.expected_weights > 0).sum(axis=1), 1)


def protein_profiles(values: Floats, codes: Ints, model: Model) -> tuple[Floats, Floats]:
    """Each protein's log2 abundance in each sample, at the level of its mean feature, and that value's precision."""
    noise = estimate_noise(values, codes, model)
    abundance, precision = (np.empty((codes.max() + 1, values.shape[1])) for _ in range(2))
    for chunk in protein_chunks(codes, values.shape[1]):
        found = solve(values, chunk, model.batch, noise.feature, noise.sample)
        counts = (found.weights > 0).sum(axis=1)
        level = divide(chunk.members @ (counts * found.levels), chunk.members @ counts)
        abundance[chunk.proteins] = found.profiles + level[:, None]
        # Own variances only share out the weight: the test estimates a variance too, and would count them twice.
        typical, own = (chunk.members @ (counts / each[chunk.rows]) for each in (noise.typical, noise.feature))
        precision[chunk.proteins] = chunk.members @ found.weights * divide(typical, own)[:, None]
    unseen = ~(precision > 0)
    abundance[unseen] = precision[unseen] = np.nan
    return abundance, precision


def _moderated(variance: Floats, df: Floats, intensity: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The features' variances shrunk to their trend in intensity and number of values, and that trend."""
    prior = trended_prior(variance, df, intensity=intensity, count=counts)
    trend = np.broadcast_to(np.maximum(np.nan_to_num(prior.variance, nan=1.0), 1e-8), variance.shape)
    return (np.nan_to_num(variance) * df + PRIOR_DF * trend) / (df + PRIOR_DF), trend


def _sample_variances(surprise: Floats, count: Floats, design: Floats) -> Floats:
    """A sample that the design fits closely, as in a small group, has small residuals for that reason alone."""
    free = 1 - np.einsum("sp,ps->s", design, np.linalg.pinv(design))
    relative = divide(surprise, count * np.where(free > 0.05, free, 0))
    relative = np.nan_to_num(divide(relative, mean_observed(relative)), nan=1.0)
    return (count * relative + 50) / (count + 50)
