"""Groups of sets that hold much the same proteins, so that one finding does not fill a plot."""

import numpy as np
from scipy.sparse import csr_array

from pepweave.arrays import Ints

LEAST_OVERLAP = 0.5  # shared proteins over the geometric mean of the two sizes


def groups_of(members: csr_array, directions: np.ndarray) -> Ints:
    """Number the groups from 1. `members` is sets x proteins, with the best set first.

    The best set without a group starts one, and takes all that overlap it and go the same way. Each is compared with
    that set alone, since chains of overlapping sets would join unrelated ones.
    """
    sizes, by_protein = members.sum(axis=1), members.T.tocsr()
    groups, count = np.zeros(len(sizes), int), 0
    for best in range(len(sizes)):
        if not groups[best]:
            own = members.indices[members.indptr[best] : members.indptr[best + 1]]
            shared = np.bincount(by_protein[own].indices, minlength=len(sizes))
            alike = (shared**2 >= LEAST_OVERLAP**2 * sizes * sizes[best]) & (directions == directions[best])
            count += 1
            groups[alike & (groups == 0)] = count
    return groups
