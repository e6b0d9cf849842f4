"""Berg et al. 2019's draws for values missing at random (MAR) and not at random (MNAR)."""

from collections.abc import Sequence

import numpy as np

from pepweave.arrays import Bools, mean_observed, variance_observed
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix, Message
from pepweave.preprocessing.filtering.outliers import fences
from pepweave.preprocessing.imputation.gaps import GapModel, fill_with_draw


def impute(matrix: Matrix, *, groups: Sequence[str], rng: np.random.Generator, draws: int = 1) -> Matrix:
    """Fill the gaps with one draw, whatever `draws` is: the test step makes the others from `gap_model`."""
    return fill_with_draw(matrix, gap_model(matrix, groups=groups), rng)


def gap_model(matrix: Matrix, *, groups: Sequence[str]) -> GapModel:
    gaps = np.isnan(matrix.values)
    rows, columns = np.nonzero(gaps)
    codes = matrix.group_codes(groups)
    complete = ~np.any(gaps, axis=1)
    mean, sd = np.empty(len(rows)), np.empty(len(rows))
    for code in np.unique(codes[columns]):
        here, samples = codes[columns] == code, codes == code
        mean[here] = mean_observed(matrix.values[:, samples])[rows[here]]  # Eq. 2
        sd[here] = _typical_sd(matrix, samples, complete if complete.any() else ~np.any(gaps[:, samples], axis=1))
    unseen = np.isnan(mean)
    mean[unseen] = floor = fences(matrix.values, k=1.5)[0]  # Eq. 6
    texts = [
        f"{(~unseen).sum():,} gaps are drawn around their row's mean in that condition, and {unseen.sum():,}, "
        f"where the condition has no value, around the lower Tukey fence (log2 {floor:.2f})."
    ]
    if not complete.any():
        texts.append("No row is complete in all samples, so the draws' spread is from rows complete in each condition.")
    return GapModel(mean, sd, tuple(Message("info", text) for text in texts))


def _typical_sd(matrix: Matrix, samples: Bools, complete: Bools) -> float:
    """Eq. 3: the median standard deviation of the complete rows within one condition."""
    names = quoted(matrix.samples["sample"][samples])
    if samples.sum() < 2:
        raise InputError(
            f"`normal` imputation takes its spread from replicates, and {names} is the only sample of its condition. "
            "Add replicates, or choose another imputation."
        )
    if not complete.any():
        raise InputError(
            f"`normal` imputation takes its spread from rows without gaps, and no row has a value in all of {names}. "
            "Take the emptiest samples out of the sheet, or choose another imputation."
        )
    return float(np.median(np.sqrt(variance_observed(matrix.values[np.ix_(complete, samples)]))))
