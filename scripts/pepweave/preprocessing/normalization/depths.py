"""How deeply each sample's spectra were counted. A model of counts takes this as an offset, and shifts no value."""

import numpy as np

from pepweave.arrays import Bools, Floats

FEWEST_COMMON = 20
_TRIMMED = 0.25  # of the expected spectra, at each end


def count_depths(counts: Floats, baseline: Bools, *, basis: str = "common") -> Floats:
    """Each sample's depth, with a mean of 1.

    `common` rests on the rows that half of the `baseline` samples have, so what only a bait brings down has no part
    in it. `total` rests on all spectra.
    """
    if basis == "none":
        return np.ones(counts.shape[1])
    depths = np.maximum(counts.sum(axis=0), 1)
    common = counts[(counts[:, baseline] > 0).mean(axis=1) >= 0.5]
    if basis == "common" and len(common) >= FEWEST_COMMON:
        depths = _trimmed_totals(common)
    return depths / depths.mean()


def _trimmed_totals(counts: Floats) -> Floats:
    """Each sample's spectra, without the rows that lie farthest above and below their usual share."""
    usual = np.expm1(np.log1p(counts).mean(axis=1))
    usual /= usual.sum()
    totals = np.maximum(counts.sum(axis=0), 1)
    order = np.argsort(counts / usual[:, None], axis=0, kind="stable")
    ends = np.cumsum(usual[order], axis=0)
    inside = np.clip(np.minimum(ends, 1 - _TRIMMED) - np.maximum(ends - usual[order], _TRIMMED), 0, None)
    middle = (inside * np.take_along_axis(counts / usual[:, None], order, axis=0)).sum(axis=0) / (1 - 2 * _TRIMMED)
    # A shallow sample's middle rows are mostly zeros, which say less than its total does.
    return np.where((counts > 0).T @ usual > 1 - _TRIMMED, middle, totals)
