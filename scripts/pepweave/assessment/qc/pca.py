"""Principal components of the samples, with no value filled in."""

import numpy as np

from pepweave.arrays import Floats
from pepweave.assessment.qc.pairwise import mean_squared_differences


def principal_components(values: Floats, *, most: int = 5) -> tuple[Floats, Floats]:
    """Scores (samples x components) and each component's share of the variance. An empty sample has NaN scores.

    This is classical scaling (Gower 1966) of the distances between samples, each distance taken over the rows that
    both samples hold and scaled up to all rows. With no gaps it equals the PCA of the row-centred values.
    """
    seen = ~np.isnan(values)
    informative = seen.sum(axis=1) >= 2
    placed = seen[informative].any(axis=0)
    if not placed.any():
        return np.empty((values.shape[1], 0)), np.empty(0)
    distances = mean_squared_differences(values)[np.ix_(placed, placed)] * informative.sum()
    distances[np.isnan(distances)] = np.nanmax(distances)  # samples with nothing in common are far apart
    centered = distances - distances.mean(axis=0) - distances.mean(axis=1, keepdims=True) + distances.mean()
    variances, axes = np.linalg.eigh(-centered / 2)
    real = np.flatnonzero(variances > 1e-10 * max(variances[-1], 1.0))[::-1]
    kept = real[:most]
    scores = np.full((values.shape[1], len(kept)), np.nan)
    scores[placed] = _oriented(axes[:, kept]) * np.sqrt(variances[kept])
    return scores, variances[kept] / variances[real].sum()


def _oriented(axes: Floats) -> Floats:
    """Turn each axis so that its farthest sample is on the positive side, whatever the solver returned."""
    farthest = np.abs(axes).round(9).argmax(axis=0)
    return axes * np.sign(axes[farthest, np.arange(axes.shape[1])])


def place_among(values: Floats, scores: Floats, further: Floats) -> Floats:
    """The scores of `further` columns on the components of `values`, which they do not shape (Gower 1968)."""
    informative, placed = (~np.isnan(values)).sum(axis=1) >= 2, ~np.isnan(scores[:, 0])
    count, scores = placed.sum(), scores[placed]
    distances = mean_squared_differences(np.hstack([values[:, placed], further])[informative]) * informative.sum()
    distances[np.isnan(distances)] = np.nanmax(distances[:count, :count])
    return (distances[:count, :count].mean(axis=0) - distances[count:, :count]) @ scores / (2 * (scores**2).sum(axis=0))
