"""From distances to probabilities, calibrated on the markers as they were predicted without themselves."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import expit, fdtrc, gammaln, log_softmax, logit, logsumexp, softmax

from pepweave.analyses.similarity.compartments.clouds import Separations
from pepweave.arrays import Bools, Floats, Ints

FIT_LEVEL = 0.01  # the share of a compartment's own proteins that lie too far out to fit it
_TAILS, _SCALES = (3, 4, 6, 9, 14, 25, 50), np.geomspace(0.25, 4, 17)
_WRONG_MARKERS = 0.03  # a guess, which keeps a few of them from widening every cloud
_BROAD_TAILS = 4


@dataclass(frozen=True)
class Calls:
    nearest: Ints  # each protein's likeliest compartment
    probability: Floats  # that it belongs there, and neither to another nor to none
    outside: Floats  # the probability that it belongs to none
    fits: Bools  # whether it lies within the cloud of `nearest`


def call_compartments(apart: Separations, labels: Ints) -> Calls:
    """Weigh Student's t clouds against each other, and against a broad one for proteins of no compartment."""
    markers = np.flatnonzero(labels >= 0)
    tails, scale = _cloud_form(apart.take(markers), labels[markers])
    densities = _log_densities(apart, tails, scale)[:, :-1]
    # The number of markers tells of a compartment's size, but also of how well it has been studied.
    priors = log_softmax(0.5 * np.log(np.bincount(labels[markers], minlength=densities.shape[1]).clip(1)))
    chances = softmax(_sharpness(densities[markers], priors, labels[markers]) * densities + priors, axis=1)
    evidence = _log_densities(apart, _BROAD_TAILS, 1)[:, -1] - logsumexp(densities + priors, axis=1)
    outside = expit(evidence + logit(_outside_share(evidence[labels < 0])))
    nearest, size = chances.argmax(axis=1), apart.dimensions[:, 0]
    beyond = fdtrc(size, tails, apart.squares[np.arange(len(labels)), nearest] / scale / size)
    return Calls(nearest, chances.max(axis=1) * (1 - outside), outside, beyond >= FIT_LEVEL)


def _log_densities(apart: Separations, tails: float, scale: float) -> Floats:
    size = apart.dimensions
    constant = gammaln((tails + size) / 2) - gammaln(tails / 2) - size / 2 * np.log(np.pi * tails * scale)
    return constant - apart.log_volumes / 2 - (tails + size) / 2 * np.log1p(apart.squares / (tails * scale))


def _cloud_form(markers: Separations, labels: Ints) -> tuple[float, float]:
    """The degrees of freedom and the scale under which the markers are likeliest in their own clouds."""
    wrong = np.log(_WRONG_MARKERS) + _log_densities(markers, _BROAD_TAILS, 1)[:, -1]

    def likelihood(form: tuple[float, float]) -> float:
        return np.logaddexp(_log_densities(markers, *form)[np.arange(len(labels)), labels], wrong).sum()

    return max(product(_TAILS, _SCALES), key=likelihood)


def _sharpness(densities: Floats, priors: Floats, labels: Ints) -> float:
    """The power of the densities that predicts the markers best: 1 to trust them whole, 0 if they tell nothing."""

    def loss(power: float) -> float:
        return -log_softmax(power * densities + priors, axis=1)[np.arange(len(labels)), labels].sum()

    return minimize_scalar(loss, bounds=(0, 1), method="bounded").x


def _outside_share(evidence: Floats) -> float:
    """The share of proteins that belong to no compartment, by EM from each one's log likelihood ratio."""
    share = 0.1
    for _ in range(100):
        share = (expit(evidence + logit(share)).sum() + 1) / (len(evidence) + 10)
    return share
