"""The decision of Berg et al. 2019: a binomial test on how often a row passes both cut-offs."""

import numpy as np

from pepweave.arrays import Floats, Ints
from pepweave.models.alternative import Alternative, p_values_towards, size_towards
from pepweave.models.corrections import adjust
from pepweave.models.linear.estimates import p_values

VOTE_LEVEL = 0.05


def adjusted_draws(
    statistic: Floats, df: Floats, parts: int, *, correction: str, up_to: float, alternative: Alternative = "two_sided"
) -> Floats:
    """Each imputation's corrected p-values (rows x imputations). Those above `up_to` are only known to be above it."""
    from scipy import special

    # No t has a smaller p-value than the same z, and only Storey's correction needs the large p-values.
    tail = up_to / 2 if alternative == "two_sided" else up_to
    least = -special.ndtri(tail) if parts == 1 and correction != "qvalue" else -np.inf
    adjusted = np.empty(statistic.shape[::-1])
    for draw, (scores, degrees) in enumerate(zip(statistic.T, df.T, strict=True)):
        p = np.where(np.isnan(scores), np.nan, 1.0)
        near = size_towards(scores, alternative) >= least
        p[near] = p_values_towards(p_values(scores[near], degrees[near], parts), scores[near], alternative)
        adjusted[draw] = adjust(p, correction)
    return adjusted.T


def binomial_p_values(passes: Ints, draws: int) -> Floats:
    """The chance of at least so many passes if each had a probability of one half."""
    from scipy import special

    return special.bdtrc(np.arange(draws + 1) - 1, draws, 0.5)[passes]
