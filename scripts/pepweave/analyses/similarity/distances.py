"""Distances between proteins by any of the methods, over all plexes."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from pepweave.analyses.similarity.mallows import Mallows
from pepweave.analyses.similarity.pcp import Correlation
from pepweave.analyses.similarity.profiles import Plex
from pepweave.analyses.similarity.whitened import Whitened
from pepweave.arrays import Floats, Ints, mean_observed


class Method(Protocol):
    cost: int  # the work of one distance, against the default's

    def summarize(self, weights: Floats) -> Any:
        """Summarize each protein from its profiles, which count by `weights`."""

    def distances(self, summary: Any, markers: Ints) -> Floats:
        """The distance from the pooled markers to each protein, NaN for one that is not in the plex."""


METHODS: dict[str, Callable[..., Method]] = {"whitened": Whitened, "mallows": Mallows, "pcp": Correlation}


class Distances:
    """Distances between proteins by one method.

    Each plex is screened alone, and a distance is the mean over the plexes that have both proteins.
    """

    def __init__(self, plexes: Sequence[Plex], *, method: str, **options: Any) -> None:
        self.plexes = plexes
        self.methods = [METHODS[method](plex, **options) for plex in plexes]
        self.cost = sum(each.cost for each in self.methods) * plexes[0].proteins
        self.profiles = max(plex.rows.max() for plex in plexes) + 1
        self.as_measured = self.summaries(np.ones(self.profiles))

    def summaries(self, weights: Floats) -> list[Any]:
        return [each.summarize(weights[plex.rows]) for each, plex in zip(self.methods, self.plexes, strict=True)]

    def resampled(self, rng: np.random.Generator) -> list[Any]:
        """Summarize the proteins under a Bayesian bootstrap, in which no protein loses all its profiles."""
        return self.summaries(rng.exponential(size=self.profiles))

    def to(self, markers: Ints, summaries: Sequence[Any] | None = None) -> Floats:
        found = [
            method.distances(summary, present)
            for method, summary, plex in zip(self.methods, summaries or self.as_measured, self.plexes, strict=True)
            if len(present := markers[plex.counts[markers] > 0])
        ]
        return found[0] if len(found) == 1 else mean_observed(np.array(found), axis=0)
