"""MaxLFQ's protein profiles (Cox et al. 2014, Fig. 2), for a block of proteins at a time."""

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.matrix import Matrix
from pepweave.rollup.groups import ProteinGroups


def roll_up(matrix: Matrix) -> Matrix:
    groups = ProteinGroups.of(matrix)
    samples = len(matrix.samples)
    values = np.empty((len(groups.proteins), samples))
    split = 0
    for proteins, block in groups.blocks(groups.matrix.values, extra_cells=samples**2):
        profiles, sets = fit_profiles(block)
        values[proteins] = profiles
        split += int((((sets == np.arange(samples)) & ~np.isnan(profiles)).sum(axis=1) > 1).sum())
    result = groups.to_matrix(values)
    if not split:
        return result
    return result.warning(
        f"In {split:,} of {len(values):,} proteins, some samples share no feature with the rest. MaxLFQ has no ratio "
        "across that divide, so the difference there compares the summed intensities of different features."
    )


def fit_profiles(block: Floats) -> tuple[Floats, Ints]:
    """The log2 profiles for proteins x features x samples, and for each sample the first sample of its linked set.

    Samples are linked by a feature seen in both. Each linked set is scaled to keep its own summed intensity.
    """
    ratios, linked = _median_ratios(block)
    sets = _linked_sets(linked)
    together = sets[:, :, None] == sets[:, None, :]
    # The normal equations are the graph's Laplacian. Adding `together` makes each set sum to zero, and them regular.
    system = together.astype(float) - linked
    diagonal = np.arange(block.shape[2])
    system[:, diagonal, diagonal] += linked.sum(axis=2)
    shape = np.linalg.solve(system, ratios.sum(axis=2, keepdims=True))
    totals = together @ np.nansum(np.exp2(block), axis=1)[:, :, None]
    return (shape - np.log2(divide(together @ np.exp2(shape), totals)))[:, :, 0], sets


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


def _linked_sets(linked: Bools) -> Ints:
    """Label the connected parts of each graph, by handing on the lowest label until none changes."""
    samples = linked.shape[1]
    labels = np.broadcast_to(np.arange(samples, dtype=np.int32), linked.shape[:2])
    while True:
        lowest = np.minimum(labels, np.where(linked, labels[:, None, :], samples).min(axis=2))
        if np.array_equal(lowest, labels):
            return labels.astype(np.intp)
        labels = np.take_along_axis(lowest, lowest, axis=1)
