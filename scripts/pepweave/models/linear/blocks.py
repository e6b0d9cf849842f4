"""Blocks of samples that share one correlation (Smyth, Michaud and Scott 2005).

A block of m values with correlation r has C = (1 - r) I + r J, and so C^-1 = (I - g J) / (1 - r) with
g = r / (1 + (m - 1) r). Sums over blocks are therefore all that a fit needs.
"""

from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Floats, Ints
from pepweave.models.linear.basis import Basis, column_products


@dataclass(frozen=True)
class Blocks:
    members: Floats  # blocks x samples, 1 for a member
    products: Floats  # blocks x columns x samples: the basis within each block

    @property
    def largest(self) -> int:
        return int(self.members.sum(1).max(initial=1))

    @property
    def lowest_correlation(self) -> float:
        """The bound at which the largest block's C stops being positive definite."""
        return -1 / max(self.largest - 1, 1)


def make_blocks(block: Ints, basis: Basis) -> Blocks:
    if np.shape(block) != (len(basis.columns),):
        raise ValueError(f"block has shape {np.shape(block)}, but there are {len(basis.columns)} samples")
    members = (np.unique(block)[:, None] == np.asarray(block)).astype(float)
    return Blocks(members, column_products(members.T, basis.columns))


def shared_part(correlation: Floats, sizes: Floats) -> Floats:
    """The g of C^-1, for blocks with `sizes` observed values. It is never used for an empty block."""
    return correlation / (1 + np.maximum(sizes - 1, 0) * correlation)
