"""The default distance: between robust protein profiles, in units of the noise between a protein's own spectra."""

import numpy as np
from scipy.spatial.distance import cdist

from pepweave.analyses.similarity.profiles import Plex
from pepweave.arrays import Floats, Ints

RIDGE = 0.3  # of the mean variance: spectra share a part of their error, which their scatter does not show
WIDTH = 0.2  # of the prior around each neighbour, in variances of one spectrum
_ROUNDS = 8
_MOST_NEIGHBOURS = 5000


class Whitened:
    cost = 1

    def __init__(
        self, plex: Plex, *, robust: bool = True, whiten: bool = True, shrink: bool = True, relative: bool = True
    ) -> None:
        self.plex, self.relative = plex, relative
        self.points, self.weights = noise_units(plex, robust=robust, whiten=whiten)
        self.pull, self.towards = np.zeros((plex.proteins, 1)), np.zeros((plex.proteins, 1))
        if shrink and plex.counts.max() > 1:
            present = plex.counts > 0
            means, totals = plex.means(self.points, self.weights), np.bincount(plex.owners, self.weights, plex.proteins)
            self.towards = np.zeros_like(means)
            self.pull[present], self.towards[present] = _shrinkage(means[present], 1 / totals[present])

    def summarize(self, weights: Floats) -> Floats:
        """Each protein's departure from the average protein."""
        centres = (1 - self.pull) * self.plex.means(self.points, self.weights * weights) + self.towards
        return centres - np.nanmean(centres, axis=0)

    def distances(self, centres: Floats, markers: Ints) -> Floats:
        target = centres[markers].mean(axis=0, keepdims=True)
        apart = cdist(target, centres)[0]
        if not self.relative:
            return apart
        # From 0 to 1. A flat protein is then as far from the reference as one that does the opposite.
        return apart / (np.sqrt(np.einsum("pk,pk->p", centres, centres)) + np.linalg.norm(target) + 1e-12)


def noise_units(plex: Plex, *, robust: bool = True, whiten: bool = True) -> tuple[Floats, Floats]:
    """The profiles as points whose noise has a variance near 1 in each direction, and each one's weight.

    Square roots, unlike logarithms, do not magnify the noise of nearly empty channels.
    """
    roots = np.sqrt(plex.shares)
    points, weights = roots - roots.mean(axis=1, keepdims=True), np.ones(len(roots))
    counts = plex.counts[plex.owners]
    if not (paired := counts > 1).any():
        return points, weights
    inflation = np.sqrt(counts / np.maximum(counts - 1, 1))[:, None]
    for _ in range(_ROUNDS if robust else 1):
        residuals = (points - plex.means(points, weights)[plex.owners]) * inflation
        squares = (residuals**2).sum(axis=1)
        if robust:  # Cauchy's weights: an interfered spectrum counts for little
            weights = np.where(paired, 1 / (1 + squares / max(np.median(squares[paired]), 1e-12)), 0.5)
    covariance = (residuals * weights[:, None])[paired].T @ residuals[paired] / weights[paired].sum()
    sizes, directions = np.linalg.eigh(covariance)
    if (typical := sizes.mean()) < 1e-14:
        return points, np.ones(len(points))
    scales = np.sqrt((sizes + RIDGE * typical) / (1 + RIDGE) if whiten else typical)
    return points @ directions / scales, weights / weights.mean()


def _shrinkage(means: Floats, variances: Floats) -> tuple[Floats, Floats]:
    """How to shrink each protein's mean profile.

    Empirical Bayes, with the other proteins as the prior. The result is (1 - pull) x mean + towards.
    """
    others = np.linspace(0, len(means) - 1, min(len(means), _MOST_NEIGHBOURS)).astype(int)
    spread = variances[others] + WIDTH
    pull, towards = np.empty((len(means), 1)), np.empty_like(means)
    for rows in np.array_split(np.arange(len(means)), -(-len(means) // 500)):
        total = variances[rows, None] + spread
        logs = -cdist(means[rows], means[others], "sqeuclidean") / (2 * total) - means.shape[1] / 2 * np.log(total)
        odds = np.exp(logs - logs.max(axis=1, keepdims=True))
        shares = odds / odds.sum(axis=1, keepdims=True) * variances[rows, None] / total
        pull[rows], towards[rows] = shares.sum(axis=1, keepdims=True), shares @ means[others]
    return pull, towards
