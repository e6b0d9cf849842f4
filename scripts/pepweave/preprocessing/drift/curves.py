"""Penalized curves for many features at once, each as flexible as cross-validation supports, or none at all."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from pepweave.arrays import Bools, Floats, Ints, mean_observed
from pepweave.models.design.drift import span_of

LEAST_GAIN = 0.01  # in the log of the typical feature's error, below which nothing is corrected

# The variance that a curve is expected to have, as a multiple of the noise's. The first means no curve.
_FLEXIBILITIES = (1e-12, 0.05, 0.25, 1.25, 6.0, 40.0)
_FEWEST_VALUES = 4  # that can be held out and predicted
_JUDGED_FEATURES = 1000
_CHUNK_CELLS = 2_000_000
SLIGHT_RIDGE = 1e-7  # keeps the design solvable where a feature's gaps take a whole level away
_HOPELESS = 1e4  # a held-out value whose error grows by more than this is one that the design cannot predict
_MIXTURE_ROUNDS = 40


@dataclass(frozen=True)
class Runs:
    """The runs that curves are fitted to."""

    values: Floats  # features x runs
    design: Floats  # runs x effects: what is fitted together with the curves, and kept
    units: Ints  # the runs of one unit, such as a subject, are held out together

    def some_features(self) -> "Runs":
        """An even draw from faint to bright, in which the rows' order plays no part."""
        rows = np.flatnonzero((~np.isnan(self.values)).sum(axis=1) >= _FEWEST_VALUES)
        rows = rows[np.argsort(mean_observed(self.values[rows]), kind="stable")]
        return Runs(self.values[rows[:: len(rows) // _JUDGED_FEATURES + 1]], self.design, self.units)


@dataclass(frozen=True)
class Trial:
    """How a basis fared in cross-validation."""

    gain: float  # the mean fall in the log of a feature's error, on runs that neither fitted nor chose its curve
    shares: Floats  # of the features that want each flexibility


def try_basis(runs: Runs, basis: Floats) -> Trial:
    """Judge curves that are sums of the columns of `basis`, whose sizes say how much is expected of each."""
    runs = runs.some_features()
    squares = _held_out(runs, basis)[0]
    squares = squares[:, _can_judge(squares[0])]
    if not squares.size:
        return Trial(0.0, np.eye(len(_FLEXIBILITIES))[0])
    weight, squares = _weight(squares[0], runs.units), np.nan_to_num(squares)
    totals = squares.sum(axis=2)
    support, shares = _support(totals, weight), np.full(len(_FLEXIBILITIES), 1 / len(_FLEXIBILITIES))
    for _ in range(_MIXTURE_ROUNDS):  # a flexibility that few features want needs more evidence in each
        shares = softmax(support + np.log(shares)[:, None], axis=0).mean(axis=1) + 1e-12
    own = squares @ np.eye(runs.units.max() + 1)[runs.units]
    without = _support(totals[:, :, None] - own, np.maximum(weight[:, None] - 1, 1))
    chosen = (without + np.log(shares)[:, None, None]).argmax(axis=0)
    after = np.take_along_axis(own, chosen[None], axis=0)[0].sum(axis=1)
    return Trial(_gain(totals[0], after), shares)


def fit_curves(runs: Runs, basis: Floats, trial: Trial) -> Floats:
    """Each feature's coefficients: zeros where no curve is best, and NaN where it has too few values to tell."""
    step = max(1, _CHUNK_CELLS // max(len(basis) * np.bincount(runs.units).max(), _width(runs, basis) ** 2))
    found = []
    for start in range(0, len(runs.values), step):
        squares, coefficients = _held_out(Runs(runs.values[start : start + step], runs.design, runs.units), basis)
        support = _support(np.nansum(squares, axis=2), _weight(squares[0], runs.units))
        chosen = (support + np.log(trial.shares)[:, None]).argmax(axis=0)
        best = coefficients[chosen, np.arange(len(chosen))] * (chosen > 0)[:, None]
        found.append(np.where(_can_judge(squares[0])[:, None], best, np.nan))
    return np.vstack(found)


def gain_of(runs: Runs, curves: Floats) -> float:
    """The gain, as a `Trial`'s, from subtracting curves that were fitted to other runs."""
    rows = slice(None, None, len(curves) // (3 * _JUDGED_FEATURES) + 1)
    before, after = (
        _held_out(Runs(values[rows], runs.design, runs.units), np.empty((len(runs.units), 0)))[0][0]
        for values in (runs.values, runs.values - curves)
    )
    judged = _can_judge(before)
    return _gain(np.nansum(before[judged], axis=1), np.nansum(after[judged], axis=1)) if judged.any() else 0.0


def _held_out(runs: Runs, basis: Floats) -> tuple[Floats, Floats]:
    """For each flexibility and feature, the squared errors of the runs when held out, and the curve's coefficients.

    Nothing is refitted: a unit's errors are its residuals, times the inverse of one minus its block of the hat matrix.
    """
    seen = ~np.isnan(runs.values)
    values = np.nan_to_num(runs.values - mean_observed(runs.values)[:, None])
    kept = span_of(runs.design)
    columns, fixed = np.hstack([kept, basis]), kept.shape[1]
    width = columns.shape[1]
    # Features with the same gaps share their matrices.
    _, first, pattern = np.unique(np.packbits(seen, axis=1), axis=0, return_index=True, return_inverse=True)
    patterns, pattern = seen[first].astype(float), pattern.ravel()
    gram = (patterns @ (columns[:, :, None] * columns[:, None]).reshape(len(columns), -1)).reshape(-1, width, width)
    sums, groups = values @ columns, _units_by_size(runs.units)
    squares, coefficients = [], []
    for flexibility in _FLEXIBILITIES if basis.size else _FLEXIBILITIES[:1]:
        inverse = np.linalg.inv(gram + np.diag([SLIGHT_RIDGE] * fixed + [1 / flexibility] * (width - fixed)))
        solution = np.einsum("fij,fj->fi", inverse[pattern], sums)
        residuals, errors = (values - solution @ columns.T) * seen, np.empty(values.shape)
        for members in groups:
            own, there = columns[members], patterns[:, members]
            if members.shape[1] == 1:
                pairs = (own[:, 0, :, None] * own).reshape(len(own), -1)
                growth = 1 / (1 - (inverse.reshape(len(inverse), -1) @ pairs.T) * there[..., 0])[..., None, None]
            else:
                hat = own @ inverse[:, None] @ own.transpose(0, 2, 1) * there[..., None] * there[..., None, :]
                growth = np.linalg.inv(np.eye(members.shape[1]) - hat)
            hopeless = np.abs(np.diagonal(growth, axis1=2, axis2=3)) > _HOPELESS
            found = np.einsum("fuij,fuj->fui", growth[pattern], residuals[:, members])
            errors[:, members] = np.where(hopeless[pattern], np.nan, found)
        squares.append(np.where(seen, errors**2, np.nan))
        coefficients.append(solution[:, fixed:])
    stacked = np.array(squares)
    return np.where(np.isnan(stacked).any(axis=0), np.nan, stacked), np.array(coefficients)


def _units_by_size(units: Ints) -> list[Ints]:
    """For each size of unit, the runs of each unit of that size, as a row."""
    order, sizes = np.argsort(units, kind="stable"), np.bincount(units)[units]
    return [order[sizes[order] == size].reshape(-1, size) for size in np.unique(sizes)]


def _width(runs: Runs, basis: Floats) -> int:
    return min(runs.design.shape) + basis.shape[1]


def _can_judge(squares: Floats) -> Bools:
    return ((~np.isnan(squares)).sum(axis=1) >= _FEWEST_VALUES) & (np.nansum(squares, axis=1) > 1e-12)


def _weight(squares: Floats, units: Ints) -> Floats:
    """How many independent errors each feature has."""
    return np.maximum(((~np.isnan(squares)) @ np.eye(units.max() + 1)[units] > 0).sum(axis=1) - 1.0, 1)


def _support(totals: Floats, weight: Floats) -> Floats:
    """The log likelihood of held-out errors with these sums of squares."""
    return -weight / 2 * np.log(np.maximum(totals, 1e-12))


def _gain(before: Floats, after: Floats) -> float:
    return float(np.mean(np.log(before / np.maximum(after, 1e-12))) / 2)
