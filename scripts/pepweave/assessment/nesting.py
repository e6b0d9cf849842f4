"""Whether a design's random terms split its samples into strata, as mice and the biopsies within them do."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pepweave.models.design.checks import rank
from pepweave.models.design.random_terms import RandomTerm


def nested(terms: Sequence[RandomTerm]) -> list[RandomTerm] | None:
    """The terms with the coarsest first, if each has one effect and lies within the one before it."""
    if any(len(term.columns) > 1 for term in terms):
        return None
    ordered = sorted(terms, key=lambda term: rank(term.columns[0]))
    for outer, inner in pairwise(term.columns[0] for term in ordered):
        if rank(np.hstack([outer, inner])) > rank(inner):
            return None
    return ordered
