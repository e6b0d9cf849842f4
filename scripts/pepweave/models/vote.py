"""The decision of Berg et al. 2019: a binomial test on how often a row passes both cut-offs."""

import numpy as np

from pepweave.arrays import Floats, Ints
from pepweave.models.corrections import adjust
from pepweave.models.linear.estimates import p_values

VOTE_LEVEL = 0.05


def adjusted_draws(statistic: Floats, df: Floats, parts: int, *, correction: str, up_to: float) -> Floats:
    """Each imputation's corrected p-values (rows x imputations). Those above `up_to` are only known to be above it."""
    from scipy import special

    # No t has a smaller p-value than the same z, and only Storey's correction needs the large p-values.
    least = -special.ndtri(up_to / 2) if parts == 1 and correction != "qvalue" else 0.0
    adjusted = np.empty(statistic.shape[::-1])
    for draw, (scores, degrees) in enumerate(zip(statistic.T, df.T, strict=True)):
        p = np.where(np.isnan(scores), np.nan, 1.0)
        near = np.abs(scores) >= least
        p[near] = p_values(scores[near], degrees[near], parts)
        adjusted[draw] = adjust(p, correction)
    return adjusted.T


def binomial_p_values(passes: Ints, draws: int) -> Floats:
    """The chance of at least so many passes if each had a probability of one half."""
    from scipy import special

    return special.bdtrc(np.arange(draws + 1) - 1, draws, 0.5)[passes]
