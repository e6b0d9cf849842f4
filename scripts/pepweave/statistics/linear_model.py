"""The tests that fit the whole design: the fold change alone, the plain linear model and the moderated one."""

import numpy as np

from pepweave.arrays import Floats
from pepweave.design.model import Model
from pepweave.design.sheet_names import weights_of
from pepweave.errors import InputError
from pepweave.linear.correlation import consensus_correlation
from pepweave.linear.estimates import Estimates, usable_variance
from pepweave.linear.fit import fit_rows
from pepweave.linear.prior import fit_prior, moderate
from pepweave.matrix import Matrix, Message
from pepweave.statistics.base import Summary, Test


class LinearTest(Test):
    def __init__(
        self, matrix: Matrix, model: Model, *, fit: str = "least_squares", sample_weights: str | None = None
    ) -> None:
        self.model = model
        self.fit = fit
        self.weights = weights_of(matrix.samples, sample_weights) if sample_weights else None
        self.correlation = (
            0.0 if model.block is None else block_correlation(matrix, model, self._weights(matrix.values))
        )
        if model.block is not None:
            self.messages = (Message("info", f"The correlation within a block is {self.correlation:.3f}."),)

    def summarize(self, values: Floats) -> Summary:
        model = self.model
        block = model.block if self.correlation else None
        fits = fit_rows(
            values,
            model.design,
            model.contrast_rows,
            weights=self._weights(values),
            method=self.fit,
            block=block,
            correlation=self.correlation,
        )
        return {name: getattr(fits, name) for name in ("estimate", "unscaled", "variance", "df", "mean")}

    def _weights(self, values: Floats) -> Floats | None:
        return None if self.weights is None else np.broadcast_to(self.weights, values.shape)

    def conclude(self, summary: Summary) -> list[Estimates]:
        variance, df = self.noise(summary)
        variance = usable_variance(variance)[:, None, None]
        return [
            Estimates(summary["estimate"][:, own], summary["unscaled"][:, own, own] * variance, df)
            for own in self.model.contrast_slices
        ]

    def noise(self, summary: Summary) -> tuple[Floats, Floats]:
        """Each row's variance and its degrees of freedom."""
        return summary["variance"], summary["df"]


class FoldChange(LinearTest):
    has_tests = False

    def __init__(self, matrix: Matrix, model: Model) -> None:
        super().__init__(matrix, Model(model.design, model.contrasts))

    def noise(self, summary: Summary) -> tuple[Floats, Floats]:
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
        trend: bool = False,
        by_count: bool = False,
        robust: bool = False,
    ) -> None:
        super().__init__(matrix, model, fit=fit, sample_weights=sample_weights)
        self.trend = trend
        self.robust = robust
        counted = by_count and "n_features" in matrix.features
        self.count = matrix.features["n_features"].to_numpy(float) if counted else None
        if by_count and not counted:
            self.messages += (Message("info", "`by_count` has no effect, since features are tested one by one."),)

    def noise(self, summary: Summary) -> tuple[Floats, Floats]:
        intensity = summary["mean"] if self.trend else None
        prior = fit_prior(summary["variance"], summary["df"], intensity=intensity, count=self.count, robust=self.robust)
        return moderate(summary["variance"], summary["df"], prior)


def block_correlation(matrix: Matrix, model: Model, weights: Floats | None = None) -> float:
    """From the observed values alone. Zero when every block has one sample, since then all are independent."""
    assert model.block is not None
    if np.bincount(model.block).max() == 1:
        return 0.0
    correlation = consensus_correlation(
        np.where(matrix.observed, matrix.values, np.nan), model.design, model.block, weights=weights
    )
    if np.isnan(correlation):
        raise InputError(
            "no row has enough values to estimate the correlation within a `block`. "
            "Put the block's column in `design`, or average each block's samples."
        )
    return correlation
