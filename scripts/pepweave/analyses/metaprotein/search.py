"""Shotgun stochastic search among regressions (Hans, Dobra and West 2007)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from pepweave.analyses.metaprotein.diffuse import SIZES, fit_diffuse
from pepweave.analyses.metaprotein.likelihoods import LIKELIHOODS, Likelihood
from pepweave.analyses.metaprotein.logistic import Fits, fit_models, screen_neighbours
from pepweave.analyses.metaprotein.outcome import Kind
from pepweave.analyses.metaprotein.predictor import UNUSED, Models, filled
from pepweave.arrays import Floats, Ints

SHORTLIST = 16  # the additions, and the swaps, that a step fits in full
MOST_TERMS = 30


@dataclass(frozen=True)
class Search:
    expected_size: float
    coefficient_sd: float
    diffuse: float
    steps: int
    models: int
    kind: Kind = "classes"

    def run(self, rows: np.ndarray, classes: Floats, rng: np.random.Generator) -> Models:
        """Find the best models of an outcome's values on candidates x samples. They are for the rows as given."""
        likelihood = LIKELIHOODS[self.kind](classes)
        centres, spreads = rows.mean(axis=1, dtype=float), rows.std(axis=1, dtype=float) / likelihood.scale
        spreads[spreads < 1e-9] = np.inf
        standard = np.vstack([(rows - centres[:, None]) / spreads[:, None], np.zeros(len(classes))])
        best = self._best(self._walk(standard, likelihood, rng))
        diffuse, shares = self._diffuse(standard[:-1], likelihood, best)
        sparse, diffuse = best.coefficients * likelihood.spread, diffuse * likelihood.spread
        slopes, small = sparse[:, 1:] / np.append(spreads, 1)[best.terms], diffuse[:, 1:] / spreads
        intercepts = likelihood.centre + sparse[:, 0] - (slopes * np.append(centres, 0)[best.terms]).sum(axis=1)
        levels = likelihood.centre + diffuse[:, 0] - small @ centres
        return Models(best.terms, slopes, intercepts, softmax(best.scores), small, levels, shares)

    def log_odds(self, candidates: int) -> float:
        """The prior odds that a candidate is in the model, which are even at most."""
        return float(np.log(self.expected_size / max(candidates - self.expected_size, self.expected_size)))

    def _diffuse(self, rows: Floats, likelihood: Likelihood, sparse: Fits) -> tuple[Floats, Floats]:
        """The diffuse models' coefficients, and their weights against all sparse models that were kept.

        Half of their prior is on no large effects. The other half is spread like the sparse models' prior, and only the
        best of those is fitted.
        """
        if not self.diffuse or not len(rows):
            return np.empty((0, 1 + len(rows))), np.empty(0)
        terms, log_odds = sparse.terms[0][sparse.terms[0] != UNUSED], self.log_odds(len(rows))
        coefficients, evidence = fit_diffuse(rows, likelihood, terms, sd=self.coefficient_sd)
        log_none = -len(rows) * np.logaddexp(0, log_odds)  # the constant that the sparse scores leave out
        priors = np.repeat([0, log_none + log_odds * len(terms)], len(SIZES)) + np.log(self.diffuse / len(evidence))
        weights = softmax(np.concatenate([evidence + priors, sparse.scores + log_none + np.log1p(-self.diffuse)]))
        return coefficients, weights[: len(evidence)]

    def _walk(self, rows: Floats, likelihood: Likelihood, rng: np.random.Generator) -> list[Fits]:
        """Move to a neighbour drawn by its score, but never back: a second visit would find little that is new."""
        terms, coefficients = np.empty(0, np.intp), np.array([likelihood.intercept()])
        seen = [self._fit(rows, likelihood, terms[None], coefficients[None])]
        visited: set[frozenset[int]] = {frozenset()}
        for _ in range(self.steps if len(rows) > 1 else 0):
            fits = self._fit(rows, likelihood, *self._neighbours(rows, likelihood, terms, coefficients, rng))
            seen.append(fits)
            order = np.argsort(-fits.scores - rng.gumbel(size=len(fits.scores)))
            new = (each for each in order if frozenset(fits.terms[each].tolist()) - {UNUSED} not in visited)
            chosen = next(new, order[0])
            used = fits.terms[chosen] != UNUSED
            terms, coefficients = fits.terms[chosen, used], fits.coefficients[chosen, np.append(True, used)]
            visited.add(frozenset(terms.tolist()))
        return seen

    def _fit(self, rows: Floats, likelihood: Likelihood, terms: Ints, start: Floats) -> Fits:
        return fit_models(rows, likelihood, terms, start, sd=self.coefficient_sd, log_odds=self.log_odds(len(rows) - 1))

    def _neighbours(
        self, rows: Floats, likelihood: Likelihood, terms: Ints, coefficients: Floats, rng: np.random.Generator
    ) -> tuple[Ints, Floats]:
        """Every deletion, and additions and swaps drawn by their approximate scores, with starts for their fits."""
        size = len(terms)
        added, swapped = screen_neighbours(rows, likelihood, terms, coefficients, sd=self.coefficient_sd)
        additions = _shortlist(added, rng)[: SHORTLIST * (size < MOST_TERMS)]
        places, entrants = np.unravel_index(_shortlist(swapped.ravel(), rng), swapped.shape)
        slots = np.concatenate([np.full(len(additions), size), places, np.arange(size)])
        each = np.arange(len(slots))
        neighbours = np.tile(np.append(terms, UNUSED), (len(slots), 1))
        neighbours[each, slots] = np.concatenate([additions, entrants, np.full(size, UNUSED)])
        start = np.tile(np.append(coefficients, 0), (len(slots), 1))
        start[each, slots + 1] = 0
        return neighbours, start

    def _best(self, seen: list[Fits]) -> Fits:
        """The best models, each of them once."""
        width = max(fits.terms.shape[1] for fits in seen)
        terms = np.vstack([filled(fits.terms, (len(fits.terms), width)) for fits in seen])
        coefficients = np.vstack([filled(fits.coefficients, (len(fits.terms), 1 + width)) for fits in seen])
        scores = np.concatenate([fits.scores for fits in seen])
        order = np.argsort(-scores, kind="stable")
        distinct = {key.tobytes(): each for key, each in zip(np.sort(terms[order]), order, strict=True)}
        kept = list(distinct.values())[: self.models]
        return Fits(terms[kept], coefficients[kept], scores[kept])


def _shortlist(scores: Floats, rng: np.random.Generator) -> Ints:
    """Draw without replacement, in proportion to exp(score), by Gumbel's trick."""
    keys = np.log(rng.standard_exponential(len(scores))) - scores
    drawn = np.argpartition(keys, SHORTLIST)[:SHORTLIST] if len(keys) > SHORTLIST else np.arange(len(keys))
    return drawn[np.isfinite(scores[drawn])]
