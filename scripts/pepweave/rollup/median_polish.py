"""Tukey's median polish of each protein's table of features and samples."""

import numpy as np

from pepweave.arrays import Floats, median_observed
from pepweave.matrix import Matrix
from pepweave.rollup.groups import ProteinGroups

MAX_SWEEPS = 30
TOLERANCE = 1e-4  # log2 units


def roll_up(matrix: Matrix) -> Matrix:
    groups = ProteinGroups.of(matrix)
    return groups.to_matrix(groups.summarize(polish))


def polish(block: Floats) -> Floats:
    """The overall plus the sample effects, for proteins x features x samples.

    Each protein stops when its own sample effects settle, so that it does not depend on the others in the block.
    """
    samples = np.zeros((len(block), block.shape[2]))
    features = np.zeros(block.shape[:2])
    active = np.arange(len(block))
    for _ in range(MAX_SWEEPS):
        values, before = block[active], samples[active]
        features[active] = median_observed(values - before[:, None, :], axis=2)
        samples[active] = median_observed(values - features[active, :, None], axis=1)
        active = active[(np.abs(samples[active] - before) > TOLERANCE).any(axis=1)]
        if not len(active):
            break
    return samples + median_observed(features)[:, None]
