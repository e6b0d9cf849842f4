"""A few shapes that sum up the patterns, and each pattern's peak."""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints, divide
from pepweave.models.design.grid import fill_gaps

MOST_SHAPES = 8
ALIKE = 0.9  # the mean correlation with their centre at which all patterns are one shape
MOST_SCORED = 2000  # a silhouette takes all pairs


def describe_shapes(patterns: pd.DataFrame, *, shapes: int | None) -> pd.DataFrame:
    """Group the patterns into shapes, which are numbered from 1: those that go up, then down, by time of peak."""
    wide = patterns.set_index(["id", "protein", "gene", "group", "time"])["value"].unstack().sort_index()
    table = wide.index.to_frame(index=False)
    if wide.empty:
        return table.assign(shape=np.zeros(0, dtype=int), peak_time=np.zeros(0), amplitude=np.zeros(0))
    wide = wide.sort_index(axis=1)
    times, values = wide.columns.to_numpy(dtype=float), wide.to_numpy()
    points = _standardized(fill_gaps(times, values))
    peak, amplitude = _peaks(values)
    table = table.assign(shape=_numbered(points, _group(points, shapes)), peak_time=times[peak], amplitude=amplitude)
    return table.sort_values(["shape", "id", "protein", "group"], ignore_index=True)


def _standardized(curves: Floats) -> Floats:
    """Centre the rows and scale them to length 1, so that a distance depends on the correlation alone."""
    centred = curves - curves.mean(axis=1, keepdims=True)
    return np.nan_to_num(divide(centred, np.linalg.norm(centred, axis=1, keepdims=True))).round(6)


def _peaks(changes: Floats) -> tuple[Ints, Floats]:
    """Where each row is first farthest from zero, and its value there."""
    peak = np.nanargmax(np.abs(changes).round(6), axis=1)
    return peak, changes[np.arange(len(changes)), peak]


def _group(points: Floats, shapes: int | None) -> Ints:
    distinct = len(np.unique(points, axis=0))
    if shapes is not None:
        return _k_means(points, min(shapes, distinct))
    if distinct == 1 or np.linalg.norm(points.mean(axis=0)) >= ALIKE:
        return np.zeros(len(points), dtype=np.intp)
    tried = [_k_means(points, count) for count in range(2, min(MOST_SHAPES, distinct) + 1)]
    return max(tried, key=lambda labels: _silhouette(points, labels))


def _k_means(points: Floats, count: int) -> Ints:
    from sklearn.cluster import KMeans

    return np.asarray(KMeans(count, n_init=10, random_state=0).fit_predict(points), dtype=np.intp)


def _silhouette(points: Floats, labels: Ints) -> float:
    from sklearn.metrics import silhouette_score

    step = -(-len(points) // MOST_SCORED)
    points, labels = points[::step], labels[::step]
    return float(silhouette_score(points, labels)) if 1 < len(set(labels)) < len(labels) else 0.0


def _numbered(points: Floats, labels: Ints) -> Ints:
    labels = np.unique(labels, return_inverse=True)[1]
    centres = pd.DataFrame(points).groupby(labels).mean().to_numpy()
    peak, height = _peaks(centres - centres[:, :1])
    return np.lexsort((-np.bincount(labels), peak, height < 0)).argsort()[labels] + 1
