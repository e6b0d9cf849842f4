"""Protein signatures over the clusters, and the Mallows distance between them (Eqs. 6 to 10)."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.spatial.distance import cdist

from pepweave.analyses.similarity.profiles import Plex
from pepweave.arrays import Floats, Ints


class Mallows:
    cost = 1000  # of one distance, against the other methods'

    def __init__(self, plex: Plex) -> None:
        self.plex = plex
        self.clusters = plex.clusters - plex.clusters.min()
        grouped = pd.DataFrame(plex.shares).groupby(self.clusters)
        self.means, self.variances = grouped.mean().to_numpy(), grouped.var(ddof=0).sum(axis=1).to_numpy()

    def summarize(self, weights: Floats) -> sparse.csr_array:
        """The signatures: proteins x clusters."""
        plex = self.plex
        shares = weights / np.bincount(plex.owners, weights)[plex.owners]
        return sparse.csr_array((shares, (plex.owners, self.clusters)), shape=(plex.proteins, len(self.means)))

    def distances(self, signatures: sparse.csr_array, markers: Ints) -> Floats:
        from ot import emd2

        pooled = signatures[markers].mean(axis=0)
        present = np.flatnonzero(pooled)
        target = pooled[present]
        # Eq. 9's double sum is the squared distance of the means plus both variances.
        costs = (
            cdist(self.means, self.means[present], "sqeuclidean") + self.variances[:, None] + self.variances[present]
        )
        result = np.where(self.plex.counts > 0, signatures @ (costs @ target), np.nan)  # exact for a single cluster
        if len(present) > 1:
            for protein in np.flatnonzero(np.diff(signatures.indptr) > 1):
                own = slice(*signatures.indptr[protein : protein + 2])
                problem = signatures.data[own], target, costs[signatures.indices[own]]
                result[protein] = emd2(*problem, numItermax=10**8, center_dual=False, check_marginals=False)
        return result
