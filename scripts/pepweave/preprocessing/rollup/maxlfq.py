"""MaxLFQ's protein profiles (Cox et al. 2014, Fig. 2), for a block of proteins at a time."""

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.matrix import Matrix
from pepweave.preprocessing.rollup.groups import ProteinGroups
from pepweave.preprocessing.rollup.links import roll_up_linked


def roll_up(matrix: Matrix) -> Matrix:
    return roll_up_linked(ProteinGroups.of(matrix), fit_profiles, extra_cells=len(matrix.samples) ** 2)


def fit_profiles(block: Floats, sets: Ints) -> Floats:
    """The log2 profiles for proteins x features x samples. Each linked set keeps its own summed intensity."""
    ratios, linked = _median_ratios(block)
    together = sets[:, :, None] == sets[:, None, :]
    # The normal equations are the graph's Laplacian. Adding `together` makes each set sum to zero, and them regular.
    system = together.astype(float) - linked
    diagonal = np.arange(block.shape[2])
    system[:, diagonal, diagonal] += linked.sum(axis=2)
    shape = np.linalg.solve(system, ratios.sum(axis=2, keepdims=True))
    totals = together @ np.nansum(np.exp2(block), axis=1)[:, :, None]
    return (shape - np.log2(divide(together @ np.exp2(shape), totals)))[:, :, 0]


def _median_ratios(block: Floats) -> tuple[Floats, Bools]:
    """For each pair of samples, the median log2 ratio of their common features (0 if none), and whether it exists."""
    values = np.ascontiguousarray(block.transpose(0, 2, 1))
    count, samples, features = values.shape
    seen = (~np.isnan(values)).astype(np.float32)
    common = (seen @ seen.transpose(0, 2, 1)).astype(np.intp)
    ratios = np.zeros((count, samples, samples))
    for first in range(samples - 1):
        differences = values[:, first, None] - values[:, first + 1 :]
        differences.sort(axis=2)
        number, flat = common[:, first, first + 1 :], differences.ravel()
        starts = np.arange(0, flat.size, features).reshape(number.shape)
        middle = flat[starts + np.maximum(number - 1, 0) // 2] + flat[starts + number // 2]
        ratios[:, first, first + 1 :] = np.where(number > 0, middle / 2, 0.0)
    return ratios - ratios.transpose(0, 2, 1), common > 0
