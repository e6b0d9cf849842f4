"""The median of log2 values."""

from pepweave.arrays import median_observed
from pepweave.matrix import Matrix
from pepweave.preprocessing.rollup.groups import ProteinGroups


def roll_up(matrix: Matrix) -> Matrix:
    groups = ProteinGroups.of(matrix)
    return groups.to_matrix(groups.summarize(lambda block: median_observed(block, axis=1)))
