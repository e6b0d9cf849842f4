"""Tukey's median polish of each protein's table of features and samples."""

import numpy as np

from pepweave.arrays import Floats, Ints, median_observed
from pepweave.matrix import Matrix
from pepweave.preprocessing.rollup.groups import ProteinGroups
from pepweave.preprocessing.rollup.links import roll_up_linked

MAX_SWEEPS = 30
TOLERANCE = 1e-4  # log2 units


def roll_up(matrix: Matrix) -> Matrix:
    return roll_up_linked(ProteinGroups.of(matrix), fit_profiles)


def fit_profiles(block: Floats, sets: Ints) -> Floats:
    """The sample effects plus the median feature effect, for proteins x features x samples.

    Each linked set takes the level of its own features: one level for all would erase the differences between sets.
    """
    features, samples = _polish(block)
    seen = ~np.isnan(block)
    feature_sets = np.take_along_axis(sets, seen.argmax(axis=2), axis=1)
    return samples + median_observed(np.where(feature_sets[:, None] == sets[:, :, None], features[:, None], np.nan))


def _polish(block: Floats) -> tuple[Floats, Floats]:
    """Run the median polish.

    Each protein stops when its own sample effects settle, so that it does not depend on the others in the block.
    """
    features = np.zeros(block.shape[:2])
    samples = np.zeros((len(block), block.shape[2]))
    active = np.arange(len(block))
    for _ in range(MAX_SWEEPS):
        values, before = block[active], samples[active]
        features[active] = median_observed(values - before[:, None, :], axis=2)
        samples[active] = median_observed(values - features[active, :, None], axis=1)
        active = active[(np.abs(samples[active] - before) > TOLERANCE).any(axis=1)]
        if not len(active):
            break
    return features, samples
