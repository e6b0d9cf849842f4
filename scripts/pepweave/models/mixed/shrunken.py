"""The mixed model whose variance components are shrunk across the rows.

All rows share the proportions of the components by which their samples are weighted. Each row then estimates a
contrast's variance from its own components, without bias (Rao 1971), and that is moderated as in Smyth 2004. In a
balanced design this is the moderated test of the contrast's own stratum of the analysis of variance.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pepweave.arrays import Floats, Ints, divide
from pepweave.models.design.model import Model
from pepweave.models.design.random_terms import RandomTerm
from pepweave.models.linear.conditions import ConditionVariances, contrast_loads
from pepweave.models.linear.estimates import Estimates, usable_variance
from pepweave.models.mixed.contrasts import fit_contrast, joint_df
from pepweave.models.mixed.likelihood import Point, pooled_factors, pooled_rows
from pepweave.models.mixed.reduction import Components, Reduced, RowChunk, reduce_rows

Moderation = Callable[[Floats, Floats], tuple[Floats, Floats]]  # from the rows' variances and df to moderated ones

_LEAST_RATIO = 1e-3  # of a contrast's variance to the row's pooled one: an unbiased estimate can fall below 0
_LEAST_DF = 0.5
_BETWEEN = 0.5  # of a contrast's squared weights
SHARES_BEGIN = "Of a typical row's variance beyond the design, "


@dataclass(frozen=True)
class SharedComponents:
    """The proportions that all rows share."""

    components: Components
    factors: Floats
    deviance: float  # of the rows that they were fitted to, which `rows` lists
    rows: Ints

    @property
    def shares(self) -> list[float]:
        """Each term's part of a sample's variance, for errors of weight 1."""
        components = self.components
        values = components.of(self.factors[None])[0] * components.is_variance
        by_term = np.bincount(components.owners, values)
        return (by_term / (1 + by_term.sum())).tolist()


@dataclass(frozen=True)
class ShrunkenFit:
    estimates: list[Estimates]  # of each contrast
    error_shares: list[Floats]  # the part of each contrast's variance that is not from the random terms
    variance: Floats  # each row's own s², and its df
    df: Floats
    residuals: Floats  # weighted, and without the levels' own deviations
    shared: SharedComponents
    conditions: list[ConditionVariances] = field(default_factory=list)


def shared_components(
    values: Floats, model: Model, weights: Floats | None = None, rows: Ints | None = None
) -> SharedComponents:
    """Fit one set of proportions to `rows`, by default to enough of all. Deviances of the same rows can be compared."""
    components = Components(model.random)
    rows = pooled_rows(values, components) if rows is None else rows
    own_weights = None if weights is None else np.broadcast_to(weights, values.shape)[rows]
    parts = [chunk.reduced for chunk in reduce_rows(values[rows], model.design, components, own_weights)]
    reduced = Reduced(*(np.concatenate([getattr(part, name) for part in parts]) for name in ("zz", "zy", "yy", "df")))
    return SharedComponents(components, *pooled_factors(reduced, components), rows)


def fit_shrunken(values: Floats, model: Model, moderation: Moderation, weights: Floats | None = None) -> ShrunkenFit:
    """Estimate every contrast. With `model.conditions`, their variances may differ.

    `moderation` should fit its prior `by_likelihood`, since some of the variances that it gets are near 0.
    """
    shared = shared_components(values, model, weights)
    components, rows = shared.components, len(values)
    turns, alike = zip(
        *(_by_stratum(contrast.matrix, model.design, shared) for contrast in model.contrasts), strict=True
    )
    matrices = [turn @ contrast.matrix for turn, contrast in zip(turns, model.contrasts, strict=True)]
    found = [_Unmoderated.empty(rows, len(matrix), len(model.random)) for matrix in matrices]
    variance, df, residuals = np.empty(rows), np.empty(rows), np.empty(values.shape)
    strata = _Strata(model, components, rows)
    for chunk in reduce_rows(values, model.design, components, weights):
        point = Point(chunk.reduced, components, shared.factors[None])
        variance[chunk.rows], df[chunk.rows] = divide(point.squares, chunk.reduced.df), chunk.reduced.df
        residuals[chunk.rows] = strata.add(chunk, point)
        for matrix, same, each in zip(matrices, alike, found, strict=True):
            each.add(chunk, point, matrix, same)
    conditions = strata.variances()
    estimates = []
    for contrast, turn, each in zip(model.contrasts, turns, found, strict=True):
        if conditions:
            stratum = strata.of(contrast.matrix)
            each.allow_for(conditions[stratum], strata.loads(contrast.matrix, stratum), is_of_errors=stratum < 0)
        estimates.append(each.moderated(moderation, np.linalg.inv(turn).astype(float)))
    error_shares = [each.shares[..., -1].mean(axis=1) for each in found]
    residuals[np.isnan(values)] = np.nan
    return ShrunkenFit(estimates, error_shares, variance, df, residuals, shared, list(conditions.values()))


def shares_in_words(terms: Sequence[RandomTerm], shares: Sequence[float]) -> str:
    return (
        SHARES_BEGIN
        + " and ".join(f"{share:.0%} is due to {term.name}" for term, share in zip(terms, shares, strict=True))
        + "."
    )


def _by_stratum(matrix: Floats, design: Floats, shared: SharedComponents) -> tuple[Floats, Floats]:
    """Split an F-test into independent parts that each rest on one stratum, as far as the design allows.

    Gives the matrix that turns its rows into those parts, and one that is 1 for parts of the same stratum.
    """
    together = np.eye(len(matrix)), np.ones((len(matrix),) * 2)
    if len(matrix) == 1:
        return together
    chunk = next(reduce_rows(np.zeros((1, len(design))), design, shared.components, None))
    fit = fit_contrast(chunk, Point(chunk.reduced, shared.components, shared.factors[None]), matrix)
    sizes, directions = np.linalg.eigh(np.nan_to_num(fit.unscaled[0]))
    if sizes[0] <= 1e-12 * sizes[-1]:
        return together
    whitening = (directions / np.sqrt(sizes)).T
    exposure = whitening @ fit.exposure[0]
    reach, parts = np.linalg.eigh(exposure @ exposure.T)
    stratum = np.cumsum(np.diff(reach, prepend=reach[0]) > 1e-6 * (1 + reach[-1]))
    return parts.T @ whitening, (stratum[:, None] == stratum).astype(float)


@dataclass(frozen=True)
class _Unmoderated:
    """One contrast in every row."""

    effect: Floats  # rows x parts
    unscaled: Floats
    variance: Floats  # what each part's `unscaled` variance is to be multiplied by
    noise: Floats  # 1 / the df of that
    shares: Floats  # rows x parts x (each term, then the errors): their parts of the variance

    @classmethod
    def empty(cls, rows: int, parts: int, terms: int) -> "_Unmoderated":
        shapes = [(parts,), (parts, parts), (parts,), (parts,), (parts, terms + 1)]
        return cls(*(np.empty((rows, *shape)) for shape in shapes))

    def add(self, chunk: RowChunk, point: Point, matrix: Floats, same: Floats) -> None:
        fit, components = fit_contrast(chunk, point, matrix), point.components
        per_df = np.nan_to_num(divide(1.0, chunk.reduced.df))[:, None]
        pooled, typical = point.squares[:, None] * per_df, point.expected * per_df
        growth = np.nan_to_num(
            divide(same @ components.forms(fit.exposure), same @ np.einsum("raa->ra", fit.unscaled)[..., None])
        )
        # The pooled variance serves as far as the contrast is made of the components as the residuals are.
        lacking = growth - typical[:, None]
        information = point.information - point.expected[:, :, None] * typical[:, None]
        sizes = np.einsum("rkk->rk", point.information) + 1e-6 / (1 + point.values**2)
        solved = np.linalg.solve(information + 1e-8 * sizes[:, None] * np.eye(sizes.shape[1]), lacking.mT).mT
        own = pooled + np.vecdot(solved, (point.observed - pooled * point.expected)[:, None])
        by_term = (growth * point.values[:, None]) @ np.eye(len(components.terms))[components.owners]
        self.effect[chunk.rows], self.unscaled[chunk.rows] = fit.effect, fit.unscaled
        self.variance[chunk.rows] = np.maximum(own, _LEAST_RATIO * pooled)
        self.noise[chunk.rows] = divide(1.0, chunk.reduced.df)[:, None] + np.maximum(np.vecdot(solved, lacking), 0)
        self.shares[chunk.rows] = np.dstack([by_term, 1 - by_term.sum(axis=-1)]).clip(0, 1)

    def allow_for(self, conditions: ConditionVariances, loads: Floats, *, is_of_errors: bool) -> None:
        """Weigh the conditions' residuals in a stratum by what the contrast takes from each condition."""
        variance, df = conditions.of_contrast(loads)
        # A term's residuals hold its levels' errors too, so they speak for all of a contrast between its levels.
        reach = self.shares[..., -1] if is_of_errors else 1.0
        factor = np.nan_to_num(divide(variance, conditions.pooled), nan=1.0)
        lost = np.nan_to_num(divide(1.0, df) - divide(1.0, conditions.df.sum(axis=1))).clip(0)
        self.variance[:] *= 1 + reach * (factor[:, None] - 1)
        self.noise[:] += reach**2 * lost[:, None]

    def moderated(self, moderation: Moderation, back: Floats) -> Estimates:
        df = np.nan_to_num(divide(1.0, self.noise))
        df[(df < _LEAST_DF) | np.isnan(self.effect).any(axis=1, keepdims=True)] = 0
        parts = [
            moderation(np.where(own > 0, each, np.nan), own) for each, own in zip(self.variance.T, df.T, strict=True)
        ]
        variances = usable_variance(np.column_stack([variance for variance, _ in parts]))
        # Scaled between two symmetric roots, parts that a row's gaps make nearly collinear still give a sound F.
        sizes, directions = np.linalg.eigh(np.nan_to_num(self.unscaled))
        root = (directions * np.sqrt(sizes.clip(0))[:, None]) @ directions.mT + 0 * self.unscaled
        covariance = back @ (root * variances[:, None]) @ root @ back.T
        return Estimates(self.effect @ back.T, covariance, joint_df(np.column_stack([df for _, df in parts])))


class _Strata:
    """Each condition's residuals: among the errors (-1), and among the levels of a term that lie within conditions."""

    def __init__(self, model: Model, components: Components, rows: int) -> None:
        self.model, self.components = model, components
        self.members: dict[int, Floats] = {}  # for each stratum: its units x the conditions
        if model.conditions is not None:
            of_samples = self.members[-1] = np.eye(model.conditions.max() + 1)[model.conditions]
            for number, term in enumerate(model.random):
                of_levels = term.columns[0].T @ of_samples > 0
                if term.levels is not None and (of_levels.sum(axis=1) == 1).all():
                    self.members[number] = of_levels.astype(float)
        self.sums = {stratum: np.empty((3, rows, members.shape[1])) for stratum, members in self.members.items()}

    def add(self, chunk: RowChunk, point: Point) -> Floats:
        """Take in some rows, and give their weighted residuals."""
        x, z, roots = chunk.basis.columns, self.components.columns, np.sqrt(chunk.weights)
        fitted = point.deviations @ z.T - np.vecdot(chunk.overlap, point.deviations[:, None]) @ x.T
        residuals = roots * (chunk.residuals - fitted)
        for stratum, members in self.members.items():
            if stratum < 0:
                left = z - x @ chunk.overlap
                shrunk = self.components.times(point.values, left) @ point.shrinking
                leverage = np.vecdot(x @ chunk.inverse, x) + np.vecdot(shrunk, left)
                own = residuals**2, (chunk.weights > 0) - chunk.weights * leverage, chunk.weights
            else:
                levels = self.components.places[self.components.owners.index(stratum)][0]
                expected = np.einsum("rii->ri", point.zpz)[:, levels]
                totals = chunk.weights @ z[:, levels]
                precision = totals / (1 + totals * point.values[:, self.components.owners.index(stratum), None])
                own = (
                    np.nan_to_num(divide(point.zpy[:, levels] ** 2, precision)),
                    np.nan_to_num(divide(expected, precision)),
                    precision,
                )
            self.sums[stratum][:, chunk.rows] = np.stack(own) @ members
        return residuals

    def variances(self) -> dict[int, ConditionVariances]:
        return {stratum: ConditionVariances.of(squares, df) for stratum, (squares, df, _) in self.sums.items()}

    def of(self, matrix: Floats) -> int:
        """A contrast's stratum: the coarsest term whose whole levels it compares, and else the errors."""
        weights = matrix @ np.linalg.pinv(self.model.design)
        for number in sorted(self.members.keys() - {-1}, key=lambda at: len(self.members[at])):
            levels = self.model.random[number].columns[0]
            if ((weights @ levels) ** 2 / levels.sum(axis=0)).sum() > _BETWEEN * (weights**2).sum():
                return number
        return -1

    def loads(self, matrix: Floats, stratum: int) -> Floats:
        assert self.model.conditions is not None
        return contrast_loads(matrix, self.model.design, self.model.conditions, self.sums[stratum][2])
