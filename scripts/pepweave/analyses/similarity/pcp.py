"""Protein correlation profiling (Andersen et al. 2003), the paper's baseline."""

import numpy as np

from pepweave.analyses.similarity.profiles import Plex
from pepweave.arrays import Floats, Ints


class Correlation:
    """The median, over a protein's profiles, of the squared distance to the reference's mean profile."""

    cost = 100

    def __init__(self, plex: Plex) -> None:
        self.plex = plex

    def summarize(self, weights: Floats) -> tuple[Floats, Floats]:
        plex = self.plex
        return plex.means(plex.shares, weights), weights / np.bincount(plex.owners, weights)[plex.owners]

    def distances(self, summary: tuple[Floats, Floats], markers: Ints) -> Floats:
        plex, (means, weights) = self.plex, summary
        squares = ((plex.shares - means[markers].mean(axis=0)) ** 2).sum(axis=1)
        order = np.argsort(plex.owners + squares / 4)  # by protein, then by distance, which is at most 2
        present = np.flatnonzero(plex.counts)
        # Each protein's weights add up to 1, so its median lies where their running sum passes the next half.
        running, halves = np.cumsum(weights[order]), np.arange(len(present)) + 0.5
        low, high = (squares[order[np.searchsorted(running, halves + side)]] for side in (-1e-7, 1e-7))
        result = np.full(plex.proteins, np.nan)
        result[present] = (low + high) / 2
        return result
