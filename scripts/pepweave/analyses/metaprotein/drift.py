"""How m/z and retention time differ between two experiments, learnt from the features that both identified."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gammaln

from pepweave.arrays import Floats

_ANCHORS_PER_KNOT, _MOST_KNOTS = 50, 12
_FREEDOM = 3  # of the t distribution that makes the fit robust
_ROUNDS = 40


@dataclass(frozen=True, eq=False)
class Drift:
    """A position is a row of (10^6 log m/z, retention time), so that a difference in the first is in ppm."""

    centre: Floats
    knots: Floats  # where the warp of the retention time may bend
    coefficients: tuple[Floats, Floats]
    whitening: Floats  # turns errors into uncorrelated ones of scale 1
    freedom: Floats  # of each whitened error's t distribution

    @classmethod
    def fit(cls, model: Floats, new: Floats) -> Self:
        """Fit the paper's shift, scale and covariance, with heavy tails and, given enough anchors, a bent time axis."""
        count = min(len(model) // _ANCHORS_PER_KNOT, _MOST_KNOTS)
        centre, knots = np.median(model, axis=0), np.quantile(model[:, 1], np.linspace(0, 1, count + 2)[1:-1])
        floors = np.array([0.1, max(1e-4 * np.ptp(new[:, 1]), 1e-9)])  # two tables may have the very same positions
        designs, moves = _designs(model, centre, knots), new - model
        mz, rt = (_regress(designs[axis], moves[:, axis], floors[axis]) for axis in range(2))
        errors = moves - np.column_stack([designs[0] @ mz, designs[1] @ rt])
        errors *= np.sqrt(len(model) / (len(model) - np.array([len(mz), len(rt)])))
        whitening = np.linalg.inv(np.linalg.cholesky(_scatter(errors, floors))).T
        scales, freedom = np.transpose([_tails(each) for each in (errors @ whitening).T])
        return cls(centre, knots, (mz, rt), whitening / scales, freedom)

    def expected(self, model: Floats) -> Floats:
        """Where the new experiment would have these features."""
        pairs = zip(_designs(model, self.centre, self.knots), self.coefficients, strict=True)
        return model + np.column_stack([design @ coefficients for design, coefficients in pairs])

    def log_density(self, whitened: Floats) -> Floats:
        return _log_t(whitened, self.freedom).sum(axis=-1)


def _designs(positions: Floats, centre: Floats, knots: Floats) -> tuple[Floats, Floats]:
    ones, (mz, rt) = np.ones(len(positions)), (positions - centre).T
    return np.column_stack([ones, mz / 1e6]), np.column_stack([ones, rt, np.maximum(positions[:, 1:] - knots, 0)])


def _regress(design: Floats, values: Floats, floor: float) -> Floats:
    roots = np.ones(len(values))
    for _ in range(_ROUNDS):
        coefficients = np.linalg.lstsq(design * roots[:, None], values * roots)[0]
        errors = values - design @ coefficients
        roots = (_FREEDOM + (errors / max(np.median(np.abs(errors)) / 0.7, floor)) ** 2) ** -0.5
    return np.asarray(coefficients, dtype=float)


def _scatter(errors: Floats, floors: Floats) -> Floats:
    scatter = np.diag(np.median(np.abs(errors), axis=0) ** 2 + floors**2)
    for _ in range(_ROUNDS):
        weights = (_FREEDOM + 2) / (_FREEDOM + (errors @ np.linalg.inv(scatter) * errors).sum(axis=1))
        scatter = (errors.T * weights) @ errors / len(errors) + np.diag(floors**2)
    return scatter


def _tails(errors: Floats) -> tuple[float, float]:
    """The most likely scale and degrees of freedom, from a grid."""
    grid = [(scale, freedom) for scale in np.geomspace(0.4, 1.6, 15) for freedom in (1, 1.5, 2, 3, 5, 8)]
    return max(grid, key=lambda each: _log_t(errors / each[0], each[1]).mean() - np.log(each[0]))


def _log_t(values: Floats, freedom: Floats | float) -> Floats:
    constant = gammaln((freedom + 1) / 2) - gammaln(freedom / 2) - np.log(np.pi * freedom) / 2
    return constant - (freedom + 1) / 2 * np.log1p(values**2 / freedom)
