"""Average linkage on the Aitchison distance, cut from the top by the Dirichlet test."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from fastcluster import linkage
from scipy.spatial.distance import pdist

from pepweave.analyses.similarity import dirichlet
from pepweave.analyses.similarity.profiles import CLUSTER, log_ratios, plexes_of
from pepweave.arrays import Bools, Floats, Ints
from pepweave.matrix import Matrix

LARGEST_PART = 5000


def cluster_profiles(profiles: Matrix, *, level: float = 0.01, largest_tree: int = LARGEST_PART) -> Matrix:
    """Cluster the profiles, and add a layer of cluster numbers, which run on from plex to plex."""
    layer, count = np.full(profiles.values.shape, np.nan), 0
    plexes = plexes_of(profiles)
    for plex in plexes:
        labels = find_clusters(plex.shares, level=level, largest_tree=largest_tree)
        layer[np.ix_(plex.rows, plex.columns)] = count + labels[:, None]
        count += labels.max() + 1
    if max(len(plex.rows) for plex in plexes) > largest_tree:
        profiles = profiles.noting(
            f"There are over {largest_tree:,} profiles, so k-means made the tree's first splits."
        )
    told = f"The profiles fall into {count:,} clusters. These are a fine quantization, and their number is no finding."
    return replace(profiles.noting(told), layers={CLUSTER: layer})


def find_clusters(shares: Floats, *, level: float, largest_tree: int) -> Ints:
    points, labels, count = log_ratios(shares), np.empty(len(shares), dtype=np.intp), 0
    limit = len(shares) if len(shares) <= largest_tree else min(largest_tree, LARGEST_PART)
    for rows in _parts(points, np.arange(len(points)), limit):
        labels[rows] = count + _cut_tree(points[rows], shares[rows], level)
        count += 2 * len(rows)
    return pd.factorize(labels)[0]


def two_means(points: Floats) -> Bools:
    """Which of two groups each point is in, starting from the first principal axis."""
    centred = points - points.mean(axis=0)
    side = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1] > 0
    for _ in range(20):
        if side.all() or not side.any():
            break
        one, other = centred[side].mean(axis=0), centred[~side].mean(axis=0)
        before, side = side, centred @ (one - other) > (one @ one - other @ other) / 2
        if (before == side).all():
            break
    return side


def _parts(points: Floats, rows: Ints, limit: int) -> Iterator[Ints]:
    """Split the profiles into parts that are small enough for a tree.

    A tree stores all pairs. Its top splits are nearly always kept, so cheaper ones can take their place.
    """
    waiting = [rows]
    while waiting:
        if len(rows := waiting.pop()) <= limit:
            yield rows
            continue
        side = two_means(points[rows])
        waiting += [rows[side], rows[~side]] if 0 < side.sum() < len(rows) else np.array_split(rows, 2)


@dataclass(frozen=True)
class _AllPairs:
    """Distances that are computed when numpy asks. `linkage` copies an array, which is 1.5 GB for 20,000 points."""

    points: Floats

    def __array__(self, dtype: object = None, copy: bool | None = None) -> Floats:
        return pdist(self.points)


def _cut_tree(points: Floats, shares: Floats, level: float) -> Ints:
    """Each profile's highest node that is not split."""
    leaves = len(points)
    if leaves < 2:
        return np.zeros(leaves, dtype=np.intp)
    children = linkage(_AllPairs(points), "average", preserve_input=False)[:, :2].astype(np.intp)
    sums = np.concatenate([dirichlet.summarize(shares), np.empty((leaves - 1, 4, shares.shape[1]))])
    for node, (left, right) in enumerate(children, leaves):
        sums[node] = sums[left] + sums[right]
    split = _splits(sums, children, level)
    labels = np.arange(len(sums))
    for node in range(len(sums) - 1, leaves - 1, -1):
        if labels[node] != node or not split[node]:
            labels[children[node - leaves]] = labels[node]
    return labels[:leaves]


def _splits(sums: Floats, children: Ints, level: float) -> Bools:
    leaves = len(children) + 1
    nodes, fitted = np.arange(leaves, len(sums)), dirichlet.has_fit(sums)
    split = np.zeros(len(sums), dtype=bool)
    split[nodes] = dirichlet.ratio_test(sums, children[:, 0], children[:, 1], nodes) <= level
    repeated = ~fitted & (sums[:, 0, 0] >= dirichlet.FEWEST_PROFILES)  # identical profiles
    split[nodes] |= repeated[children].any(axis=1) & fitted[nodes]
    for node in nodes[~fitted[children].all(axis=1)]:  # a stray profile must not hide a split beneath it
        split[node] |= split[children[node - leaves]].any()
    return split
