"""Which rows are significant. Everything here is cheap, so that a changed threshold needs no new fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.models.corrections import adjust
from pepweave.models.fit import Fit
from pepweave.models.linear.inference import threshold_p_values
from pepweave.models.vote import VOTE_LEVEL, adjusted_draws, binomial_p_values

Sided = Literal["two", "up", "down"]

COLUMNS = (
    *("contrast", "id", "protein", "gene", "log2_fc", "ci_low", "ci_high", "p_value", "q_value", "p_adjusted"),
    *("significant", "n_features", "n_numerator", "n_denominator", "note"),
    *("is_bound", "evidence", "se", "statistic", "df"),
)
_INTERNAL = ("parts", "effect", "floor_se", "floor_df")
_ERRORS = (("se", "df"), ("floor_se", "floor_df"))  # the less significant of the two counts


class Thresholds(TypedDict):
    """The keyword arguments of `call`, which decide what is significant."""

    correction: str
    alpha: float
    min_log2_fc: float
    test_min_log2_fc: bool


class Caller:
    """Decides on one contrast, at any `alpha` up to `largest_alpha`."""

    def __init__(self, fit: Fit, rows: slice, *, correction: str, largest_alpha: float) -> None:
        self.table = fit.table.iloc[rows]
        self.has_tests = fit.has_tests
        self.signed = self.table["log2_fc"].notna().any()
        self.p_adjusted = adjust(self.table["p_value"].to_numpy(), correction)
        self.votes = bool(fit.draws)
        if self.votes:
            self.log2_fc = fit.draws["log2_fc"][rows]
            statistic, df, parts = fit.draws["statistic"][rows], fit.draws["df"][rows], self.table["parts"].iloc[0]
            self.decisive_p = adjusted_draws(statistic, df, parts, correction=correction, up_to=largest_alpha)
        else:
            self.log2_fc, self.decisive_p = self.table[["log2_fc"]].to_numpy(), self.p_adjusted[:, None]

    def passes(self, alpha: float, min_log2_fc: float, sided: Sided = "two") -> Bools:
        """Whether both cut-offs are passed: a column for each imputation when voting, else one column."""
        passed = self.decisive_p <= alpha if self.has_tests else np.full(self.log2_fc.shape, min_log2_fc > 0)
        if not self.signed:
            return passed & self.has_tests
        size = np.abs(self.log2_fc) if sided == "two" else self.log2_fc * (1 if sided == "up" else -1)
        return passed & (size >= min_log2_fc)

    def significant(self, passes: Bools) -> Bools:
        return self.p_binomial(passes) <= VOTE_LEVEL if self.votes else passes[:, 0]

    @staticmethod
    def p_binomial(passes: Bools) -> Floats:
        return binomial_p_values(passes.sum(axis=1), passes.shape[1])


def callers(fit: Fit, *, correction: str, largest_alpha: float) -> Iterator[tuple[str, Caller]]:
    for contrast, rows in fit.table.groupby("contrast", sort=False).indices.items():
        own = slice(rows[0], rows[-1] + 1)
        yield contrast, Caller(fit, own, correction=correction, largest_alpha=largest_alpha)


def call(
    fit: Fit, *, correction: str = "bh", alpha: float = 0.05, min_log2_fc: float = 0.0, test_min_log2_fc: bool = False
) -> pd.DataFrame:
    """Correct a fit's p-values within each contrast, and mark the significant rows.

    Parameters
    ----------
    fit
        The result of `fit_contrasts`.
    correction
        The correction for multiple testing, as `adjust` takes it.
    alpha
        The largest corrected p-value that is significant.
    min_log2_fc
        The smallest absolute log2 fold change that is significant.
    test_min_log2_fc
        Whether to test for a change beyond `min_log2_fc`, and not only to filter on it.

    Returns
    -------
    The rows of `differential.tsv`: within each contrast, the smallest p-values first.

    Examples
    --------
    >>> from pepweave.matrix import Matrix
    >>> from pepweave.models.design.model import build_model
    >>> from pepweave.models.fit import fit_contrasts
    >>> samples = pd.DataFrame({"sample": list("abcd"), "condition": ["wt", "wt", "ko", "ko"]})
    >>> features = pd.DataFrame({"feature": ["P1", "P2"], "protein": ["P1", "P2"]})
    >>> matrix = Matrix.of(np.array([[20.0, 20.2, 23.0, 23.2], [18.0, 18.4, 18.1, 18.34]]), features, samples)
    >>> ko_vs_wt = {"parts": {"condition": {"ko": 1, "wt": -1}}, "within": {}}
    >>> model = build_model(samples, terms=[["condition"]], contrasts={"ko_vs_wt": ko_vs_wt})
    >>> call(fit_contrasts(matrix, model, method="student_t"))["significant"].tolist()
    [True, False]
    """
    if test_min_log2_fc and fit.has_tests:
        fit, min_log2_fc = _against_threshold(fit, min_log2_fc), 0.0
    tables = []
    for _, caller in callers(fit, correction=correction, largest_alpha=alpha):
        table = caller.table.copy()
        log2_fc, p_value = table["log2_fc"].to_numpy(), table["p_value"].to_numpy()
        passes = caller.passes(alpha, min_log2_fc)
        table["q_value"] = caller.p_adjusted if correction in ("bh", "qvalue") else adjust(p_value, "bh")
        table["p_adjusted"] = caller.p_adjusted
        table["significant"] = caller.significant(passes)
        if caller.votes:
            tested = table["note"] == ""
            table["call_share"] = np.where(tested, passes.mean(axis=1), np.nan)
            table["p_binomial"] = np.where(tested, caller.p_binomial(passes), np.nan)
        # Single precision, so that rounding errors do not decide between rows that tie.
        table["rank"] = (-np.abs(log2_fc) if not fit.has_tests else np.log(p_value + 1e-320)).astype(np.float32)
        tables.append(table.sort_values(["rank", "id", "protein"]).drop(columns=["rank", *_INTERNAL]))
    table = pd.concat(tables, ignore_index=True)
    return table[[*COLUMNS, *(name for name in table if name not in COLUMNS)]]


def _against_threshold(fit: Fit, threshold: float) -> Fit:
    """The p-values for a change of more than `threshold` (McCarthy and Smyth 2009). F-tests keep theirs."""
    table = fit.table
    effect = table["effect"].to_numpy()
    own, floor = (
        threshold_p_values(effect, table[se].to_numpy(), table[df].to_numpy(), threshold) for se, df in _ERRORS
    )
    return replace(fit, table=table.assign(p_value=table["p_value"].where(np.isnan(effect), np.maximum(own, floor))))
