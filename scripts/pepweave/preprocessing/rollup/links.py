"""Which samples of a protein can be compared: those linked, directly or through others, by a feature seen in both."""

from collections.abc import Callable

import numpy as np

from pepweave.arrays import Floats, Ints
from pepweave.matrix import Matrix
from pepweave.preprocessing.rollup.groups import ProteinGroups


def linked_sets(block: Floats) -> Ints:
    """For proteins x features x samples, the first sample of each sample's linked set."""
    seen = ~np.isnan(block)
    samples = block.shape[2]
    labels = np.broadcast_to(np.arange(samples, dtype=np.int32), (len(block), samples))
    while True:  # the lowest label passes from samples to features and back
        of_features = np.where(seen, labels[:, None, :], samples).min(axis=2, keepdims=True)
        lowest = np.minimum(labels, np.where(seen, of_features, samples).min(axis=1))
        if np.array_equal(lowest, labels):
            return labels.astype(np.intp)
        labels = np.take_along_axis(lowest, lowest, axis=1)


def roll_up_linked(groups: ProteinGroups, fit: Callable[[Floats, Ints], Floats], *, extra_cells: int = 0) -> Matrix:
    """Roll up with a fit of each block and its linked sets, and warn of proteins that fall into several sets."""
    values = np.empty((len(groups.proteins), len(groups.matrix.samples)))
    divided = 0
    for proteins, block in groups.blocks(groups.matrix.values, extra_cells=extra_cells):
        sets = linked_sets(block)
        values[proteins] = fit(block, sets)
        leaders = (sets == np.arange(sets.shape[1])) & ~np.isnan(values[proteins])
        divided += int((leaders.sum(axis=1) > 1).sum())
    if not divided:
        return groups.to_matrix(values)
    return groups.to_matrix(values).warning(
        f"In {divided:,} of {len(values):,} proteins, some samples share no feature with the rest. "
        "A difference across that divide compares the intensities of different features, and is less certain."
    )
