"""How well a variant guesses values that were hidden from it."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from pepweave.arrays import Bools, Floats, mean_observed
from pepweave.assessment.comparison.gaps import Curve
from pepweave.matrix import Matrix
from pepweave.preprocessing.imputation import impute
from pepweave.typedefs import Choice

MASKED_SHARE = 0.05


def masked_error(
    normalized: Matrix, *, imputation: Choice | None, groups: Sequence[str], rng: np.random.Generator
) -> float:
    """Hide some values, impute them, and measure the error.

    The root mean square error in log2 units. A gap left open counts as the mean of the feature's replicates.
    """
    hidden = _mask(normalized.values, rng)
    if not hidden.any():
        return np.nan
    masked = normalized.with_values(np.where(hidden, np.nan, normalized.values))
    guesses = impute(masked, **imputation).values if imputation else masked.values
    guesses = np.where(np.isnan(guesses), _replicate_means(masked, groups), guesses)
    return float(np.sqrt(np.mean((guesses - normalized.values)[hidden] ** 2)))


def _mask(values: Floats, rng: np.random.Generator) -> Bools:
    """Pick the cells to hide.

    Faint values are hidden more often, as real gaps are. No feature loses all of its values.
    """
    seen = ~np.isnan(values)
    risk = np.nan_to_num(expit(-Curve.of(values).log_odds(values)))
    hidden = rng.random(values.shape) < np.minimum(MASKED_SHARE * risk / risk[seen].mean(), 0.5)
    return hidden & (seen & ~hidden).any(axis=1, keepdims=True)


def _replicate_means(matrix: Matrix, groups: Sequence[str]) -> Floats:
    codes = matrix.group_codes(groups)
    means = np.column_stack([mean_observed(matrix.values[:, codes == code]) for code in range(codes.max() + 1)])
    return np.where(np.isnan(means), mean_observed(matrix.values)[:, None], means)[:, codes]
