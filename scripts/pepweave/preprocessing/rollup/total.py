"""The sum of linear intensities."""

import numpy as np

from pepweave.matrix import Matrix
from pepweave.preprocessing.rollup.groups import ProteinGroups


def roll_up(matrix: Matrix) -> Matrix:
    groups = ProteinGroups.of(matrix)
    totals = groups.sums(np.exp2(groups.matrix.values))
    return groups.to_matrix(np.log2(np.where(totals > 0, totals, np.nan)))
