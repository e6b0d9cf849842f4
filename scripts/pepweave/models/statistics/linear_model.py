"""The tests that fit the whole design: the fold change alone, the plain linear model and the moderated one."""

import numpy as np

from pepweave.arrays import Bools, Floats, mean_observed
from pepweave.errors import InputError
from pepweave.matrix import Matrix, Message
from pepweave.models.design.model import Model
from pepweave.models.design.sheet_names import weights_of
from pepweave.models.linear.correlation import consensus_correlation, pooled_correlation
from pepweave.models.linear.estimates import Estimates, usable_variance
from pepweave.models.linear.fit import covariance_block, fit_rows
from pepweave.models.linear.prior import fit_prior, moderate
from pepweave.models.mixed.plain import fit_mixed
from pepweave.models.mixed.shrunken import SHARES_BEGIN, fit_shrunken, shares_in_words
from pepweave.models.statistics.base import Summary, Test
from pepweave.preprocessing.counts import prior_counts, why_uncounted


class LinearTest(Test):
    def __init__(
        self,
        matrix: Matrix,
        model: Model,
        *,
        fit: str = "least_squares",
        sample_weights: str | None = None,
        correlation: str = "consensus",
    ) -> None:
        self.model = model = model.with_block_as_term() if model.random else model
        self.fit = fit
        self.weights = weights_of(matrix.samples, sample_weights) if sample_weights else None
        self.correlation = (
            0.0 if model.block is None else block_correlation(matrix, model, self._weights(matrix.values), correlation)
        )
        if model.block is not None:
            self.messages = (Message("info", f"The correlation within a block is {self.correlation:.3f}."),)

    def summarize(self, values: Floats) -> Summary:
        model = self.model
        if model.random:
            return {"values": values.copy(), "mean": mean_observed(values)}
        block = model.block if self.correlation else None
        fits = fit_rows(
            values,
            model.design,
            model.contrast_rows,
            weights=self._weights(values),
            method=self.fit,
            block=block,
            correlation=self.correlation,
            tests=model.contrast_slices,
        )
        return {name: getattr(fits, name) for name in ("estimate", "unscaled", "variance", "df", "mean")}

    def _weights(self, values: Floats) -> Floats | None:
        return None if self.weights is None else np.broadcast_to(self.weights, values.shape)

    def conclude(self, summary: Summary) -> list[Estimates]:
        if self.model.random:
            return self.mixed(summary)
        results, earlier = [], None
        for own in self.model.contrast_slices:
            effect = summary["estimate"][:, own]
            estimable = ~np.isnan(effect.sum(axis=1))
            if earlier is None or not np.array_equal(estimable, earlier):
                variance, df = self.noise(summary, estimable)
            covariance = covariance_block(summary["unscaled"], own) * usable_variance(variance)[:, None, None]
            results.append(Estimates(effect, covariance, df))
            earlier = estimable
        return results

    def mixed(self, summary: Summary) -> list[Estimates]:
        """Each contrast's estimates where the design has random terms."""
        return fit_mixed(summary["values"], self.model, self._weights(summary["values"]))

    def noise(self, summary: Summary, estimable: Bools) -> tuple[Floats, Floats]:
        """Each row's variance and its degrees of freedom."""
        return summary["variance"], summary["df"]


class FoldChange(LinearTest):
    has_tests = False

    def __init__(self, matrix: Matrix, model: Model) -> None:
        super().__init__(matrix, Model(model.design, model.contrasts))

    def noise(self, summary: Summary, estimable: Bools) -> tuple[Floats, Floats]:
        unknown = np.full(len(summary["df"]), np.nan)
        return unknown, unknown


class ModeratedTest(LinearTest):
    def __init__(
        self,
        matrix: Matrix,
        model: Model,
        *,
        fit: str = "least_squares",
        sample_weights: str | None = None,
        correlation: str = "consensus",
        trend: bool = False,
        by_count: bool = False,
        robust: bool = False,
    ) -> None:
        super().__init__(matrix, model, fit=fit, sample_weights=sample_weights, correlation=correlation)
        self.trend = trend
        self.robust = robust
        self.count = prior_counts(matrix.features) if by_count else None
        if by_count and self.count is None:
            self.messages += (Message("info", f"`by_count` has no effect, since {why_uncounted(matrix.features)}."),)

    def mixed(self, summary: Summary) -> list[Estimates]:
        def moderation(variance: Floats, df: Floats) -> tuple[Floats, Floats]:
            return self.noise(summary | {"variance": variance, "df": df}, df > 0)

        fit = fit_shrunken(summary["values"], self.model, moderation, self._weights(summary["values"]))
        told = Message("info", shares_in_words(self.model.random, fit.shared.shares))
        self.messages = (*(each for each in self.messages if not each.text.startswith(SHARES_BEGIN)), told)
        return fit.estimates

    def noise(self, summary: Summary, estimable: Bools) -> tuple[Floats, Floats]:
        intensity = summary["mean"] if self.trend else None
        prior = fit_prior(
            np.where(estimable, summary["variance"], np.nan),
            summary["df"],
            intensity=intensity,
            count=self.count,
            robust=self.robust,
            by_likelihood=bool(self.model.random),
        )
        return moderate(summary["variance"], summary["df"], prior)


def block_correlation(matrix: Matrix, model: Model, weights: Floats | None, method: str) -> float:
    """Estimate the correlation within blocks.

    From the observed values of the rows that estimate a contrast. Zero when every block has one sample.
    """
    assert model.block is not None
    if np.bincount(model.block).max() == 1:
        return 0.0
    values = np.where(matrix.observed, matrix.values, np.nan)
    values[np.isnan(fit_rows(values, model.design, model.contrast_rows).estimate).all(axis=1)] = np.nan
    estimate = pooled_correlation if method == "pooled" else consensus_correlation
    correlation = estimate(values, model.design, model.block, weights=weights)
    if np.isnan(correlation):
        raise InputError(
            "no row has enough values to estimate the correlation within a `block`. "
            "Put the block's column in `design`, or average each block's samples."
        )
    return correlation
