"""How each kind of outcome depends on a linear predictor. `linear` is models x samples, as is all that comes of it."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from pepweave.analyses.metaprotein.outcome import Kind
from pepweave.arrays import Floats

_LOGISTIC_SD = np.pi / np.sqrt(3)


class Slopes(NamedTuple):
    """A log likelihood, with its first and its negated second derivative by each sample's linear predictor."""

    height: Floats
    residuals: Floats
    weights: Floats


class Likelihood:
    """Logistic regression. The other kinds replace what differs."""

    scale = 1.0  # the spread of its noise against the logistic's, so that one prior suits every kind
    centre, spread = 0.0, 1.0  # take a linear predictor to the outcome's own units

    def __init__(self, target: Floats) -> None:
        self.target = target

    @staticmethod
    def response(linear: Floats) -> Floats:
        return expit(linear)

    def intercept(self) -> float:
        return float(np.log(self.target.mean() / (1 - self.target.mean())))

    def at(self, linear: Floats) -> Slopes:
        signs = 2 * self.target - 1
        odds = 1 + np.exp(-np.maximum(linear * signs, -700))
        misses = 1 - 1 / odds
        return Slopes(-np.log(odds).sum(axis=-1), misses * signs, misses * (1 - misses))

    def information(self, design: Floats, linear: Floats, weights: Floats) -> Floats:
        """The negated second derivatives by the coefficients, for models x columns x samples."""
        return (design * weights[:, None]) @ design.mT

    def evidence(self, heights: Floats) -> Floats:
        """The log posterior at the mode, with any unknown variance integrated out."""
        return heights

    def noise(self, residuals: Floats) -> float:
        return 1.0


class _Unbounded(Likelihood):
    @staticmethod
    def response(linear: Floats) -> Floats:
        return linear

    def intercept(self) -> float:
        return 0.0


class Normal(_Unbounded):
    """Linear regression. The coefficients' prior is in units of the unknown noise, which makes the evidence exact."""

    scale = 1 / _LOGISTIC_SD

    def __init__(self, target: Floats) -> None:
        self.centre, self.spread = float(target.mean()), float(target.std()) or 1.0
        self.target = (target - self.centre) / self.spread

    def at(self, linear: Floats) -> Slopes:
        residuals = self.target - linear
        return Slopes(-(residuals**2).sum(axis=-1) / 2, residuals, np.ones_like(linear))

    def evidence(self, heights: Floats) -> Floats:
        return -(len(self.target) - 1) / 2 * np.log(1e-12 - heights)

    def noise(self, residuals: Floats) -> float:
        return float(np.sqrt(max(float(residuals @ self.target) / len(residuals), 1e-12)))


class Cox(_Unbounded):
    """Cox's partial likelihood, with Efron's (1977) rule for ties. A censored time is negative."""

    scale = np.pi / np.sqrt(6) / _LOGISTIC_SD

    def __init__(self, target: Floats) -> None:
        self.target = target
        # The latest come first, and the censored before the events of their time, so a risk set is a leading run.
        self._order = np.lexsort((target > 0, -np.abs(target)))
        places = np.flatnonzero(target[self._order] > 0)
        self.events = self._order[places]
        _, first, self.tie, size = np.unique(
            -target[self.events], return_index=True, return_inverse=True, return_counts=True
        )
        self._ends = places[first][self.tie], (places[first] + size)[self.tie]  # without the tied events, and with them
        gone = (places - self._ends[0]) / size[self.tie]
        self._shares = gone, 1 - gone
        self._first_set = [np.searchsorted(ends, np.argsort(self._order), "right") for ends in self._ends]

    def over_risk_sets(self, by_sample: Floats) -> Floats:
        """For each event, the sum over the samples at risk."""
        sums = np.zeros((*by_sample.shape[:-1], len(self.target) + 1))
        np.cumsum(by_sample[..., self._order], axis=-1, out=sums[..., 1:])
        return sums[..., self._ends[0]] * self._shares[0] + sums[..., self._ends[1]] * self._shares[1]

    def while_at_risk(self, by_event: Floats) -> Floats:
        """For each sample, the sum over the events at which it was at risk."""
        sums = np.zeros((2, *by_event.shape[:-1], len(self.events) + 1))
        for part, shares in zip(sums, self._shares, strict=True):
            part[..., :-1] = np.cumsum((by_event * shares)[..., ::-1], axis=-1)[..., ::-1]
        return sums[0][..., self._first_set[0]] + sums[1][..., self._first_set[1]]

    def risks(self, linear: Floats) -> tuple[Floats, Floats]:
        """The samples' hazards relative to the highest, and their total in each risk set."""
        risks = np.exp(np.maximum(linear - linear.max(axis=-1, keepdims=True), -600))
        return risks, self.over_risk_sets(risks)

    def means(self, design: Floats, linear: Floats) -> Floats:
        """Each column's mean in each risk set, weighted by the hazards."""
        risks, totals = self.risks(linear)
        return self.over_risk_sets(design * risks[:, None]) / totals[:, None]

    def at(self, linear: Floats) -> Slopes:
        risks, totals = self.risks(linear)
        expected = risks * self.while_at_risk(1 / totals)
        own = (linear - linear.max(axis=-1, keepdims=True))[..., self.events]
        return Slopes((own - np.log(totals)).sum(axis=-1), (self.target > 0) - expected, expected)

    def information(self, design: Floats, linear: Floats, weights: Floats) -> Floats:
        means = self.means(design, linear)
        return super().information(design, linear, weights) - means @ means.mT


LIKELIHOODS: dict[Kind, type[Likelihood]] = {"classes": Likelihood, "numeric": Normal, "survival": Cox}


def as_likelihood(outcome: Floats | Likelihood) -> Likelihood:
    """Plain numbers are classes, 0 or 1."""
    return outcome if isinstance(outcome, Likelihood) else Likelihood(outcome)
