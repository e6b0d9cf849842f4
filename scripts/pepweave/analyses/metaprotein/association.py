"""Whether a quantity differs between the two classes of the outcome."""

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from pepweave.arrays import Floats, Ints, divide, mean_observed
from pepweave.models.corrections import adjust
from pepweave.models.linear.estimates import usable_variance


def associate(values: Floats, classes: Floats, blocks: Ints) -> pd.DataFrame:
    """Test each row's difference, the positive class less the negative, and give its 95% interval.

    A block's samples of one class count as one value.

    The variance sums each block's squared influence on the difference. That is Welch's test where no block has both
    classes, and the paired t-test where all have; with any such block, the smaller class sets the degrees of freedom.
    """
    cells = [_block_means(values, blocks, classes == level) for level in (1, 0)]
    means = [mean_observed(each) for each in cells]
    counts = np.array([(~np.isnan(each)).sum(axis=1) for each in cells])
    positive, negative = (
        np.nan_to_num(each - mean[:, None]) * divide(1, np.sqrt(count * (count - 1)))[:, None]
        for each, mean, count in zip(cells, means, counts, strict=True)
    )
    parts = np.array([(positive**2).sum(axis=1), (negative**2).sum(axis=1)])
    welch = divide(parts.sum(axis=0) ** 2, divide(parts**2, counts - 1).sum(axis=0))
    df = np.where(np.isnan(cells[0] + cells[1]).all(axis=1), welch, counts.min(axis=0) - 1)
    difference = means[0] - means[1]
    error = np.sqrt(usable_variance(((positive - negative) ** 2).sum(axis=1)))
    p, margin = 2 * stdtr(df, -np.abs(difference) / error), stdtrit(df, 0.975) * error
    interval = {"ci_low": difference - margin, "ci_high": difference + margin}
    return pd.DataFrame({"difference": difference, "p_value": p, "q_value": adjust(p, "bh"), **interval})


def _block_means(values: Floats, blocks: Ints, chosen: np.ndarray) -> Floats:
    members = ((blocks[:, None] == np.unique(blocks)) & chosen[:, None]).astype(float)
    return divide(np.nan_to_num(values) @ members, ~np.isnan(values) @ members)
