"""The prevailing curve among several: of a protein's peptides, or of its replicates."""

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints


def in_largest_cluster(curves: Floats, owners: Ints, *, height: float, fewest: int, share: float) -> Bools:
    """Which curves are in their owner's largest cluster, if that has `fewest` curves, `share` of them, and no equal.

    The distance is the root mean square difference of two centred curves. Average linkage is cut at `height`.
    """
    points = (curves - curves.mean(axis=1, keepdims=True)) / np.sqrt(curves.shape[1])
    chosen = np.zeros(len(curves), dtype=bool)
    for rows in np.split(np.argsort(owners, kind="stable"), np.cumsum(np.bincount(owners))[:-1]):
        if len(rows) >= fewest:
            labels = _labels(points[rows], height)
            sizes = np.bincount(labels)
            if sizes.max() >= max(fewest, share * len(rows) - 1e-9) and (sizes == sizes.max()).sum() == 1:
                chosen[rows] = labels == sizes.argmax()
    return chosen


def medians(values: Floats, owners: Ints, count: int) -> Floats:
    """A row for each of `count` owners: the medians of its rows, NaN where it has no value."""
    return pd.DataFrame(values).groupby(owners).median().reindex(range(count)).to_numpy(dtype=float, copy=True)


def _labels(points: Floats, height: float) -> np.ndarray:
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import pdist

    distances = pdist(points)
    if distances.max(initial=0) <= height:  # the usual case needs no tree
        return np.zeros(len(points), dtype=np.intp)
    return np.asarray(fcluster(linkage(distances, "average"), height, "distance"))
