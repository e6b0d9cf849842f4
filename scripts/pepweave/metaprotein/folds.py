"""Folds and permutations of an outcome that respect blocks. `units` numbers each sample's block from 0."""

import numpy as np

from pepweave.arrays import Floats, Ints


def deal_folds(classes: Floats, units: Ints, folds: int, rng: np.random.Generator) -> Ints:
    """Each sample's fold. Blocks are dealt in the order of their share of positives, so every fold gets each class."""
    shares = _shares(classes, units)
    order = np.lexsort((rng.random(len(shares)), shares))
    return (np.argsort(order) % folds)[units]


def permute(classes: Floats, units: Ints, rng: np.random.Generator) -> Floats:
    """Blocks with one outcome trade it among themselves. In any other block, the samples trade theirs."""
    shares = _shares(classes, units)
    constant = (shares == 0) | (shares == 1)
    shares[constant] = rng.permutation(shares[constant])
    within = np.empty_like(classes)
    within[np.argsort(units, kind="stable")] = classes[np.lexsort((rng.random(len(units)), units))]
    return np.where(constant[units], shares[units], within)


def _shares(classes: Floats, units: Ints) -> Floats:
    return np.bincount(units, classes) / np.bincount(units)
