"""What the tests of sheets share."""

import numpy as np


def wide(*runs):
    """An export of one feature, whose intensities are 1000, 2000 and so on."""
    return f"feature|protein|{'|'.join(runs)};;f|P|{thousands(len(runs))}"


def thousands(count):
    return "|".join(str(1000 * number) for number in range(1, count + 1))


def by_sample(matrix):
    return dict(zip(matrix.samples["sample"], np.exp2(matrix.values[0]).round().tolist(), strict=True))
