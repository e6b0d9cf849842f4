"""The restricted likelihood of each row's variance components, and the search for its maximum."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pepweave.arrays import Floats, Ints, divide
from pepweave.models.mixed.reduction import Components, Reduced, lower_triangle

_ROUNDS, _SETTLED = 80, 1e-9  # the search ends when a step promises to lower the deviance by less than this
_LARGEST_FACTOR = 1e4  # a standard deviation over that of the errors
_POOLED_CELLS, _MOST_POOLED, _FEWEST_POOLED = 2_000_000, 2000, 50

Derivatives = tuple[Floats, Floats, Floats]  # a deviance, its gradient and its Hessian


class Point:
    """The model of each row at given components. P is the matrix that turns y into its weighted residuals."""

    def __init__(self, reduced: Reduced, components: Components, factors: Floats) -> None:
        self.reduced, self.components, self.factors = reduced, components, factors
        self.values = np.broadcast_to(components.of(factors), (len(reduced.df), factors.shape[1]))
        self._growth = components.times(self.values, reduced.zz) + np.eye(reduced.zz.shape[1])
        self.shrinking = np.linalg.inv(self._growth)
        self.zpy = np.vecdot(self.shrinking, reduced.zy[:, None])
        self.deviations = components.times(self.values, self.zpy)
        self.squares = np.maximum(reduced.yy - np.vecdot(reduced.zy, self.deviations), 1e-12 * reduced.yy)  # y'Py
        self.observed = components.forms(self.zpy)  # what the data show of each component

    @cached_property
    def zpz(self) -> Floats:
        return self.shrinking @ self.reduced.zz

    @cached_property
    def expected(self) -> Floats:
        """What `observed` would be on average, over s²."""
        traces = [np.einsum("rii->r", self.zpz[:, first, second]) for first, second in self.components.places]
        return np.stack(traces, axis=-1) * (2 - self.components.is_variance)

    @cached_property
    def information(self) -> Floats:
        """Half the covariance of `observed`, over s⁴."""
        count, pairs = len(self.components.places), self.components.pairs
        found = np.empty((len(self.zpz), count, count))
        for k, j in lower_triangle(count):
            found[:, k, j] = found[:, j, k] = sum(
                np.einsum("rij,rij->r", self.zpz[:, a, d], self.zpz[:, b, c]) for a, b in pairs(k) for c, d in pairs(j)
            )
        return found

    @cached_property
    def jacobian(self) -> Floats:
        """How the components change with their Cholesky factors."""
        return 2 * np.einsum("kij,rj->rki", self.components.squaring, self.factors)

    def derivatives(self) -> Derivatives:
        """-2 log restricted likelihood with s² profiled out, as a function of the Cholesky factors."""
        df, squares, components = self.reduced.df, self.squares, self.components
        relative = divide(self.observed, squares[:, None])
        moved = np.stack([components.times(unit[None], self.zpy) for unit in np.eye(relative.shape[1])], axis=1)
        gradient = self.expected - df[:, None] * relative
        curvature = divide(2 * moved @ self.zpz @ moved.mT, squares[:, None, None])
        hessian = df[:, None, None] * (curvature - relative[:, :, None] * relative[:, None]) - self.information
        hessian = self.jacobian.mT @ hessian @ self.jacobian + 2 * np.tensordot(gradient, components.squaring, 1)
        deviance = df * np.log(np.where(squares > 0, squares, np.nan)) + np.linalg.slogdet(self._growth)[1]
        return deviance, (gradient[:, None] @ self.jacobian)[:, 0], hessian


def own_factors(reduced: Reduced, components: Components, start: Floats) -> Floats:
    """Each row's REML estimate. A row with no variance to estimate keeps `start`."""
    factors, usable = np.tile(start, (len(reduced.df), 1)), np.flatnonzero(reduced.has_variance)

    def derivatives(rows: Ints, at: Floats) -> Derivatives:
        return Point(reduced.take(usable[rows]), components, at).derivatives()

    factors[usable] = _minimize(derivatives, factors[usable])
    return factors


def pooled_factors(reduced: Reduced, components: Components) -> tuple[Floats, float]:
    """The REML estimate of one G for all rows, each with its own s², and the deviance there."""
    usable = reduced.take(reduced.has_variance & (reduced.df > 1))

    def derivatives(rows: Ints, at: Floats) -> Derivatives:
        deviance, gradient, hessian = Point(usable, components, at).derivatives()
        return deviance.sum(keepdims=True), gradient.sum(axis=0, keepdims=True), hessian.sum(axis=0, keepdims=True)

    if not len(usable.df):
        return components.is_variance.astype(float), 0.0
    best = _minimize(derivatives, components.is_variance[None].astype(float))
    return best[0], float(derivatives(np.arange(1), best)[0][0])


def pooled_rows(values: Floats, components: Components) -> Ints:
    """Enough rows to estimate what all share. They go by their values, so that their order plays no part."""
    most = np.clip(_POOLED_CELLS // components.columns.shape[1] ** 2, _FEWEST_POOLED, _MOST_POOLED)
    counts = (~np.isnan(values)).sum(axis=1)
    full = np.flatnonzero(counts >= np.median(counts)) if len(values) > most else np.arange(len(values))
    return full[np.argsort(np.nansum(values[full], axis=1), kind="stable")[:: len(full) // most + 1]]


def _minimize(derivatives: Callable[[Ints, Floats], Derivatives], start: Floats) -> Floats:
    """Newton's method for many problems at once. A step that does not lower the deviance is cut short."""
    best, lowest, step = start.copy(), np.full(len(start), np.inf), np.zeros(start.shape)
    rows = np.arange(len(start))
    for _ in range(_ROUNDS):
        if not len(rows):
            break
        trial = np.clip(best[rows] + step[rows], -_LARGEST_FACTOR, _LARGEST_FACTOR)
        deviance, gradient, hessian = derivatives(rows, trial)
        better = (deviance < lowest[rows]) & np.isfinite(hessian).all(axis=(1, 2))
        moved = rows[better]
        best[moved], lowest[moved] = trial[better], deviance[better]
        step[rows[~better]] /= 3
        step[moved], gain = _newton_step(best[moved], gradient[better], hessian[better])
        going = np.abs(step[rows]).max(axis=1) > 1e-7
        going[better] &= gain > _SETTLED
        rows = rows[going]
    return best


def _newton_step(at: Floats, gradient: Floats, hessian: Floats) -> tuple[Floats, Floats]:
    """The step, and the fall of the deviance that it promises. Where the deviance curves down, it goes downhill."""
    curvatures, directions = np.linalg.eigh(hessian)
    slopes, reach = np.vecdot(directions.mT, gradient[:, None]), 0.5 + np.abs(at).max(axis=1, keepdims=True)
    lengths = np.clip(-slopes / np.maximum(np.abs(curvatures), 1e-8), -reach, reach)
    # A factor of 0 has a slope of 0 even where it is no minimum, and small steps would take long to leave it.
    falling = (curvatures < -1e-6) & (np.abs(lengths) < 0.2 * reach)
    lengths = np.where(falling, -np.copysign(0.2 * reach, slopes), lengths)
    gain = -(slopes * lengths).sum(axis=1) + falling.any(axis=1)
    return np.vecdot(directions, lengths[:, None]), gain
